using Forecasting.Hosting.Contracts;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Problems;
using Forecasting.Series.Scoring;
using Forecasting.Series.Screening;
using Forecasting.Serving.Store;
using Forecasting.Storage;
using NodaTime;

namespace Forecasting.Serving.Forecasts;

/// <summary>Scores what was issued for a series against the readings that followed.</summary>
internal sealed class LiveScores(Database database, TimeProvider clock)
{
    private const int DefaultDays = 7;
    private const int MostDays = 3_660;

    /// <summary>A series with the age of its data, and its scores over the days up to its last reading.</summary>
    public V1.GetSeriesResponse Status(SeriesKey key, int days)
    {
        if (days is < 0 or > MostDays)
        {
            var message = $"{days} days cannot be scored. Ask for 1 to {MostDays:N0}.";
            throw new ForecastingException(Codes.InvalidScoreDays, message) { Field = "score_days" };
        }

        var length = Duration.FromDays(days == 0 ? DefaultDays : days);
        return database.Read(session =>
        {
            var series = SeriesTable.Get(session, key);
            var response = new V1.GetSeriesResponse { Stored = series.ToContract() };
            if (series.LoadEnd is not { } end)
            {
                return response;
            }

            response.DataAge = (clock.Now().AsStored() - end).ToContract();
            if (series.Resolution == V1.Resolution.Hour)
            {
                var hours = UsableHours(session, series, new(end - length, end));
                response.HourAhead = Score(hours.Select(hour => hour.HourAhead));
                response.DayAhead = Score(hours.Select(hour => hour.DayAhead));
            }

            return response;
        });
    }

    private static V1.Scores? Score(IEnumerable<Outcome?> outcomes) =>
        Scores.Of([.. outcomes.OfType<Outcome>()], QuantileLevels.Default)?.ToContract();

    /// <summary>The hours of an interval, without those whose readings are certainly bad.</summary>
    private static List<ScoredHour> UsableHours(Session session, SeriesRow series, Interval scored)
    {
        var step = series.Info.Step;
        var from = scored.Start - Duration.FromHours(LoadRules.ContextHours);
        var hours = ReadingTable.Scored(session, series, from);
        var load = new double[step.Between(from, scored.End)];
        Array.Fill(load, double.NaN);
        foreach (var hour in hours)
        {
            load[step.Between(from, hour.Start)] = hour.Load;
        }

        var means = new HourlySeries(series.Info, from, load).ToHours();
        var verdicts = new Verdict[means.Count];
        LoadRules.Judge(means.Load, verdicts);
        return hours.FindAll(hour => scored.Contains(hour.Start) && !verdicts[means.IndexOf(hour.Start)].IsBad());
    }
}
