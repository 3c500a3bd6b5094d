using Forecasting.Hosting.Contracts;
using Forecasting.Models.Annual;
using Forecasting.Models.Holidays;
using Forecasting.Models.Methods;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Problems;
using Forecasting.Series.Screening;
using Forecasting.Serving.Models;
using Forecasting.Serving.Stations;
using Forecasting.Serving.Store;
using Forecasting.Storage;
using NodaTime;

namespace Forecasting.Serving.Forecasts;

/// <summary>
/// Answers requests for years and holidays. They are rare, so each reads the whole series and keeps nothing.
/// </summary>
internal sealed class PeakForecasts(Database database, Staleness staleness, Limits limits)
{
    public V1.Forecast Annual(SeriesKey key, V1.GetAnnualForecastRequest request)
    {
        var horizon = ForecastContract.HorizonYears(request.HorizonYears, limits);
        var levels = QuantileLevels.Of(request.QuantileLevels);
        var (_, served, history) = Read(key, V1.ForecastTask.Annual, request.ModelVersion);
        var model = AnnualForecaster.Observe((IAnnualModel)served.Model, (AnnualSeries)history);
        var forecast = AnnualForecaster.Forecast(model, horizon, levels);
        forecast = forecast with { Findings = [.. Screener.Leaps(model.History), .. forecast.Findings] };
        var origin = ReadingRow.StartOfYear(forecast.Years[0].Year);
        return served.Label(forecast.ToContract(history.Info, served.Method, origin, levels));
    }

    public V1.Forecast Holidays(SeriesKey key, V1.GetHolidayForecastRequest request)
    {
        var levels = QuantileLevels.Of(request.QuantileLevels);
        var (row, served, stored) = Read(key, V1.ForecastTask.Holidays, request.ModelVersion);
        var origin = stored.LoadCount > 0 ? stored.EndOfLoad() : throw row.NoLoad();
        var first = Date(request.FirstDate, "first_date");
        var last = Date(request.LastDate, "last_date");
        var holidays = HolidayForecaster.Coming(stored.Info, origin, first, last);
        var forecast = HolidayForecaster.Forecast((IHolidayModel)served.Model, stored, origin, holidays, levels);
        var message = served.Label(forecast.ToContract(stored.Info, served.Method, origin, levels));
        return staleness.Label(message, row.UsableEnd ?? origin);
    }

    private static LocalDate? Date(string text, string field) =>
        text.Length == 0 ? null : LocalDays.ParseIso(text, field);

    /// <summary>A whole series with the model that is to forecast it.</summary>
    private (SeriesRow Row, ServedModel Model, LoadSeries History) Read(
        SeriesKey key,
        V1.ForecastTask task,
        int pinned
    ) =>
        database.Read(session =>
        {
            var row = SeriesTable.Get(session, key);
            row.Require(task);
            var history = ReadHistory(session, row);
            var model =
                pinned != 0
                    ? ServedModel.Pinned(session, row, task, pinned)
                    : ServedModel.Serving(session, row, task, FitStandIn);
            return (row, model, history);

            IModel FitStandIn(IMethod baseline) =>
                history.LoadCount > 0
                    ? ModelFactory.Fit(baseline, history, screen: true, FitContext.Alone(baseline)).Model
                    : throw row.NoLoad();
        });

    private LoadSeries ReadHistory(Session session, SeriesRow series)
    {
        var data = series.ToPart(ReadingTable.Between(session, series, Instant.MinValue, Instant.MaxValue));
        var comingWeather = WeatherTable.Between(session, series, series.LoadEnd ?? Instant.MinValue, Instant.MaxValue);
        data.WeatherForecasts.AddRange(SeriesParts.ToContract(comingWeather.SelectMany(hour => hour.ToValues())));
        var stations = StationTable
            .Of(session, series)
            .Select(station => StationParts.WithComingWeather(session, station, series.LoadEnd ?? Instant.MinValue));
        return SeriesAssembler.Assemble([data, .. stations], limits)[0].AtLeastHourly();
    }
}
