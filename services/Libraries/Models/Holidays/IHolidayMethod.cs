using Forecasting.Models.Methods;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using NodaTime;

namespace Forecasting.Models.Holidays;

/// <summary>A way to forecast holidays' peaks, from hours or from daily peaks.</summary>
public interface IHolidayMethod : IMethod
{
    ForecastTask IMethod.Task => ForecastTask.Holidays;

    /// <summary>The days between fits in a backtest; 0 means never.</summary>
    int RefitDays => 1;

    /// <summary>Whether it reads the weather of the day forecast, where there is any.</summary>
    bool UsesWeather => true;

    Fitted<IHolidayModel> Fit(LoadSeries history, bool screen, FitContext context);
}

/// <summary>A fitted holiday method.</summary>
public interface IHolidayModel : IModel
{
    /// <summary>
    /// The inputs that it reads, where they are not just what <see cref="IHolidayMethod.UsesWeather"/> says.
    /// </summary>
    IReadOnlyList<string>? Inputs => null;

    /// <param name="known">Load up to the origin, and any weather after it.</param>
    /// <param name="origin">When the forecast is made.</param>
    /// <param name="holidays">The days to forecast, in order.</param>
    /// <param name="levels">The quantiles wanted.</param>
    HolidayForecast Forecast(LoadSeries known, Instant origin, IReadOnlyList<Holiday> holidays, QuantileLevels levels);
}
