using Forecasting.Cli.Input;
using Forecasting.Cli.Output;
using Forecasting.Series.Data;
using Forecasting.V1;
using Google.Protobuf.Collections;

namespace Forecasting.Cli.Reports;

/// <summary>The report of <c>diagnose</c>.</summary>
internal static class DiagnosisReport
{
    /// <summary>The normal quantile that leaves 2.5% on either side.</summary>
    private const double Z95 = 1.96;

    public static Report Of(ReadResult read, IEnumerable<Diagnosis> diagnoses)
    {
        var described = diagnoses.Where(diagnosis => diagnosis.Completeness is not null).ToList();
        var isAlone = described.Count == 1;
        var lead = isAlone ? Sentence(described[0]) : $"The data hold {described.Count:N0} series.";
        var sections = described.Take(Report.MostSeries).Select(diagnosis => SectionOf(diagnosis, read, isAlone));
        var files = new Section("How the files were read", DiagnosisView.Page(read.Files, []));
        return new("Diagnosis of the load data", [lead, .. Report.LeftOut(described.Count)], [.. sections, files]);
    }

    private static Section SectionOf(Diagnosis diagnosis, ReadResult read, bool isAlone)
    {
        // The report's lead has already given a lone series' span.
        var sentences = DiagnosisView.Sentences(diagnosis).Skip(isAlone ? 1 : 0);
        var charts = Charts(diagnosis, new(read, diagnosis.Series.Id));
        var tables = DiagnosisView.Tables(diagnosis, withCurves: false);
        return new(diagnosis.Series.Id, [string.Join(' ', sentences), .. charts, .. tables]);
    }

    private static string Sentence(Diagnosis diagnosis)
    {
        var extent = diagnosis.Completeness;
        var series = diagnosis.Series;
        var span = extent.StartTime is null
            ? Report.Span($"{extent.FirstYear}", $"{extent.FirstYear + extent.StepCount - 1}")
            : Report.Days(
                Report.Local(series.TimeZone, extent.StartTime),
                Report.Local(series.TimeZone, extent.EndTime).AddSeconds(-1)
            );
        var missing = extent.MissingCount == 0 ? "none" : $"{extent.MissingCount:N0}";
        return $"{series.Id} has {extent.StepCount:N0} {Words.Of(series.Resolution)}s {span}, with {missing} missing.";
    }

    private static IEnumerable<Chart> Charts(Diagnosis diagnosis, HistoryCharts history)
    {
        var unit = Report.In(history.Unit);
        var bands = diagnosis.TemperatureResponse?.Bands ?? [];
        var response = Trace.Of("working days", Mark.Line, Chart.Red, bands, band =>
            (band.TemperatureCelsius, band.Load)
        );
        var week = Trace.Of("mean load", Mark.Line, Chart.Blue, diagnosis.WeeklyShape, day => (day.Weekday, day.Load));
        return
        [
            history.Whole(),
            new($"The typical day{unit}", "hour of the day", Scale.Whole, TypicalDay(diagnosis)),
            new($"The typical week{unit}", "", Scale.Weekday, [week]),
            history.AgainstTemperature(response),
            Correlogram("Autocorrelation (ACF)", diagnosis.Autocorrelations, diagnosis),
            Correlogram("Partial autocorrelation (PACF)", diagnosis.PartialAutocorrelations, diagnosis),
            Outliers(diagnosis, history),
        ];
    }

    private static Trace[] TypicalDay(Diagnosis diagnosis)
    {
        var worked = diagnosis.DailyShape.Where(hour => hour.HasWorkingDayLoad);
        var off = diagnosis.DailyShape.Where(hour => hour.HasDayOffLoad);
        return
        [
            Trace.Of("working day", Mark.Line, Chart.Blue, worked, hour => (hour.Hour, hour.WorkingDayLoad)),
            Trace.Of("day off", Mark.Line, Chart.Red, off, hour => (hour.Hour, hour.DayOffLoad)),
        ];
    }

    private static Chart Outliers(Diagnosis diagnosis, HistoryCharts history)
    {
        var hours = diagnosis.OutlierBands.TakeLast(2 * Step.Hour.PerWeek).ToList();
        var band = new Trace("5% to 95%", Mark.Band, Chart.Blue, hours.Select(hour => (X(hour), hour.Low)))
        {
            Upper = hours.Select(hour => (X(hour), hour.High)),
        };
        var outliers = hours.Where(hour => hour.Outside);
        var actual = Trace.Of("actual", Mark.Line, Chart.Ink, hours, hour => (X(hour), hour.Load));
        var outside = Trace.Of("outside", Mark.Dots, Chart.Red, outliers, hour => (X(hour), hour.Load));
        var title = $"The last two weeks against what was to be expected{Report.In(history.Unit)}";
        return Chart
            .OverTime(title, [band, actual, outside])
            .Widened()
            .Noted("One sound reading in five may lie outside, so look at how far.");

        double X(HourBand hour) => history.At(hour.StartTime);
    }

    private static Chart Correlogram(string title, RepeatedField<double> values, Diagnosis diagnosis)
    {
        var bound = Z95 / Math.Sqrt(diagnosis.Completeness.StepCount - diagnosis.Completeness.MissingCount);
        var end = values.Count + 0.5;
        (double, double)[] twoLines = [(0.5, bound), (end, bound), (1, double.NaN), (0.5, -bound), (end, -bound)];
        var stems = new Trace("correlation", Mark.Stems, Chart.Blue, values.Select((value, lag) => (lag + 1.0, value)));
        var bounds = new Trace("95% bounds for noise", Mark.Dashes, Chart.Red, values.Count == 0 ? [] : twoLines);
        return new(title, $"lag, in {Words.Of(diagnosis.Series.Resolution)}s", Scale.Whole, [stems, bounds]);
    }
}
