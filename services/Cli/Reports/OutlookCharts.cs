using Forecasting.Cli.Output;
using Forecasting.Cli.Planning;
using Forecasting.Hosting.Contracts;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.V1;
using NodaTime;

namespace Forecasting.Cli.Reports;

/// <summary>The charts of one series' outlook.</summary>
internal sealed class OutlookCharts(SeriesOutlook series)
{
    /// <summary>The points of a load duration curve. More would not show.</summary>
    private const int DurationPoints = 300;

    /// <summary>The history as it was and in normal weather, running on into the forecast and its band.</summary>
    public Chart Fan(string period, Measure measure)
    {
        var coming = series.Coming(period, measure);
        var isPeak = measure == Measure.Peak;
        var bands = Reports
            .Fan.Of(series.Levels, coming.Select(year => new FanStep(year.Year, year.Forecast, year.Quantiles)))
            .SkipLast(1);
        Trace[] traces =
        [
            .. bands.Select(band => band with { Name = $"all-in {band.Name}" }),
            Trace.Of("actual", Mark.Dots, Chart.Grey, series.Past(period, measure), past => (past.Year, past.Actual)),
            Normalised(period, measure),
            Trace.Of(isPeak ? "50/50" : "forecast", Mark.Line, Chart.Blue, coming, year =>
                (year.Year, year.WeatherP50)
            ),
            Trace.Of("90/10", Mark.Dashes, Chart.Red, isPeak ? coming : [], year => (year.Year, year.WeatherP90)),
        ];
        var chart = Chart.OverYears(Title(SeriesOutlook.Title(period, measure), measure), traces);
        return series.Label(period, 0).Contains('/', StringComparison.Ordinal)
            ? chart.Noted("Each season is drawn at the year in which it starts.")
            : chart;
    }

    /// <summary>Every scenario on one chart, which is empty where there is only the base.</summary>
    public Chart Scenarios(Measure measure)
    {
        var traces = series.Scenarios.Select(
            (scenario, index) =>
                Trace.Of(
                    scenario,
                    Mark.Line,
                    Chart.ColorOf(index),
                    series.Coming(SeriesOutlook.Year, measure, scenario),
                    year => (year.Year, year.WeatherP50)
                )
        );
        var title = Title(measure == Measure.Peak ? "The 50/50 peak" : "Energy", measure);
        return Chart.OverYears(
            title,
            series.Scenarios.Count > 1 ? [Normalised(SeriesOutlook.Year, measure), .. traces] : []
        );
    }

    /// <summary>The median beside the earlier result's, which is empty where there is none.</summary>
    public Chart Previous(Measure measure)
    {
        var coming = series.Coming(SeriesOutlook.Year, measure);
        var matched = coming.FindAll(year => year.HasPrevious);
        Trace[] traces =
        [
            Trace.Of("previous", Mark.Line, Chart.Grey, matched, year => (year.Year, year.Previous)),
            Trace.Of("now", Mark.Line, Chart.Blue, matched.Count > 0 ? coming : [], year => (year.Year, year.Forecast)),
        ];
        return Chart.OverYears(Title($"The median annual {Words.Of(measure)}", measure), traces);
    }

    /// <summary>The load duration curve and the peak day of the first and the last year.</summary>
    public IEnumerable<object> TypicalYear(IReadOnlyList<OutlookHours> months)
    {
        var zone = Zones.Parse(series.History.TimeZone);
        var hours = months.SelectMany(month =>
            month.Profile.Select(
                (load, hour) => new Hour(Step.Hour.After(month.StartTime.ToInstant(), hour).InZone(zone), load)
            )
        );
        var years = hours.GroupBy(hour => hour.Start.Year).ToList();
        var shown = years.Take(1).Union(years.TakeLast(1)).ToList();
        var durations = shown.Select(
            (year, index) => new Trace($"{year.Key}", Mark.Line, ColorOf(index), Duration(year))
        );
        var peakDays = shown.Select((year, index) => PeakDay(year, ColorOf(index)));
        return
        [
            new Chart(Title("Load duration curve", Measure.Peak), "hours at or above", Scale.Whole, [.. durations])
            {
                Note = "The typical year keeps the forecast energy and the 50/50 peaks.",
            },
            new Chart(Title("The day of the peak", Measure.Peak), "clock hour", Scale.Whole, [.. peakDays]),
        ];

        string ColorOf(int index) => index == shown.Count - 1 ? Chart.Blue : Chart.Grey;
    }

    /// <summary>The points lie closer together among the highest hours, where the curve is steep.</summary>
    private static IEnumerable<(double, double)> Duration(IEnumerable<Hour> year)
    {
        var loads = year.Select(hour => hour.Load).OrderDescending().ToList();
        var ranks = Enumerable
            .Range(0, DurationPoints + 1)
            .Select(point => (int)((loads.Count - 1) * Math.Pow(point / (double)DurationPoints, 1.5)));
        return ranks.Distinct().Select(rank => (rank + 1.0, loads[rank]));
    }

    private static Trace PeakDay(IEnumerable<Hour> year, string color)
    {
        var date = year.MaxBy(hour => hour.Load)!.Start.Date;
        return Trace.Of($"{date:MMMM uuuu}", Mark.Line, color, year.Where(hour => hour.Start.Date == date), hour =>
            (hour.Start.Hour, hour.Load)
        );
    }

    private Trace Normalised(string period, Measure measure) =>
        Trace.Of("in normal weather", Mark.Line, Chart.Ink, series.Past(period, measure), past =>
            (past.Year, past.Normalised)
        );

    private string Title(string what, Measure measure) => what + Report.In(series.UnitOf(measure));

    private sealed record Hour(ZonedDateTime Start, double Load);
}
