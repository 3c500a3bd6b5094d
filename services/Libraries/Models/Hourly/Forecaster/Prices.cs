using Forecasting.Series.Data;
using static NodaTime.NodaConstants;

namespace Forecasting.Models.Hourly.Forecaster;

/// <summary>
/// The price forecast of Najibi et al. (2022): yesterday's price, moved with the last price and with the load.
/// </summary>
internal static class Prices
{
    /// <summary>Fills in the prices of a window whose load has been forecast, and returns them all.</summary>
    public static Span<double> Forecast(HourlyWindow window)
    {
        var trend = Trend(window);
        for (var t = window.Origin; t < window.Count; t++)
        {
            ForecastHour(window, t, trend);
        }

        return window.Input(InputNames.Price);
    }

    /// <summary>
    /// The paper's Λ at the origin. It is held there, since feeding it back would compound the load ratio every hour.
    /// </summary>
    public static double Trend(HourlyWindow window)
    {
        var price = window.Input(InputNames.Price);
        if (price.IsEmpty)
        {
            return 1;
        }

        var last = window.Origin - 1;
        var dayBefore = window.Lag(price, last, HoursPerDay);
        return price[last] > 0 && dayBefore > 0 ? price[last] / dayBefore : 1;
    }

    /// <summary>
    /// Writes the price of an hour whose load has been forecast. After the first day it follows the load alone.
    /// </summary>
    public static void ForecastHour(HourlyWindow window, int index, double trend)
    {
        var price = window.Input(InputNames.Price);
        var lag = double.IsFinite(window.Lag(price, index, HoursPerDay)) ? HoursPerDay : HoursPerWeek;
        var loadRatio = window.Load[index] / window.Lag(window.Load, index, lag);
        var loadFactor = loadRatio > 0 && double.IsFinite(loadRatio) ? loadRatio : 1;
        var trendFactor = index - window.Origin < HoursPerDay ? trend : 1;
        price[index] = window.Lag(price, index, lag) * trendFactor * loadFactor;
    }
}
