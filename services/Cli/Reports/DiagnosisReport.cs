using Forecasting.Cli.Input;
using Forecasting.Cli.Output;
using Forecasting.V1;
using Google.Protobuf.Collections;

namespace Forecasting.Cli.Reports;

/// <summary>The report of <c>diagnose</c>.</summary>
internal static class DiagnosisReport
{
    public static Report Of(ReadResult read, IEnumerable<Diagnosis> diagnoses)
    {
        var described = diagnoses.Where(diagnosis => diagnosis.Completeness is not null).ToList();
        var shown = described.Take(Report.MostSeries).ToList();
        return new(
            "Diagnosis of the load data",
            [
                .. described is [var only] ? [Sentence(only)] : new[] { $"The data hold {described.Count:N0} series." },
                .. Report.LeftOut(described.Count),
            ],
            [
                .. shown.Select(diagnosis => new Section(
                    diagnosis.Series.Id,
                    [
                        string.Join(' ', DiagnosisView.Sentences(diagnosis).Skip(described.Count == 1 ? 1 : 0)),
                        .. Charts(diagnosis, new(read, diagnosis.Series.Id)),
                        .. DiagnosisView.Tables(diagnosis, withCurves: false),
                    ]
                )),
                new("How the files were read", DiagnosisView.Page(read.Files, [])),
            ]
        );
    }

    private static string Sentence(Diagnosis diagnosis)
    {
        var (whole, series) = (diagnosis.Completeness, diagnosis.Series);
        var span = whole.StartTime is null
            ? Report.Span($"{whole.FirstYear}", $"{whole.FirstYear + whole.StepCount - 1}")
            : Report.Days(
                Report.Local(series.TimeZone, whole.StartTime),
                Report.Local(series.TimeZone, whole.EndTime).AddSeconds(-1)
            );
        return $"{series.Id} has {whole.StepCount:N0} {Words.Of(series.Resolution)}s {span}, with {(whole.MissingCount == 0 ? "none" : $"{whole.MissingCount:N0}")} missing.";
    }

    private static IEnumerable<Chart> Charts(Diagnosis diagnosis, HistoryCharts history)
    {
        var (unit, shape, bands) = (
            Report.In(history.Unit),
            diagnosis.DailyShape,
            diagnosis.OutlierBands.TakeLast(14 * 24).ToList()
        );
        yield return history.Whole();
        yield return new(
            $"The typical day{unit}",
            "hour of the day",
            Scale.Whole,
            [
                new(
                    "working day",
                    Mark.Line,
                    Chart.Blue,
                    shape.Where(hour => hour.HasWorkingDayLoad).Select(hour => ((double)hour.Hour, hour.WorkingDayLoad))
                ),
                new(
                    "day off",
                    Mark.Line,
                    Chart.Red,
                    shape.Where(hour => hour.HasDayOffLoad).Select(hour => ((double)hour.Hour, hour.DayOffLoad))
                ),
            ]
        );
        yield return new(
            $"The typical week{unit}",
            "",
            Scale.Weekday,
            [
                new(
                    "mean load",
                    Mark.Line,
                    Chart.Blue,
                    diagnosis.WeeklyShape.Select(day => ((double)day.Weekday, day.Load))
                ),
            ]
        );
        yield return history.AgainstTemperature(
            new Trace(
                "working days",
                Mark.Line,
                Chart.Red,
                diagnosis.TemperatureResponse?.Bands.Select(band => (band.TemperatureCelsius, band.Load)) ?? []
            )
        );
        yield return Correlogram("Autocorrelation (ACF)", diagnosis.Autocorrelations, diagnosis);
        yield return Correlogram("Partial autocorrelation (PACF)", diagnosis.PartialAutocorrelations, diagnosis);
        yield return new(
            $"The last two weeks against what was to be expected{unit}",
            "",
            Scale.Time,
            [
                new("5% to 95%", Mark.Band, Chart.Blue, bands.Select(hour => (history.At(hour.StartTime), hour.Low)))
                {
                    Upper = bands.Select(hour => (history.At(hour.StartTime), hour.High)),
                },
                new("actual", Mark.Line, Chart.Ink, bands.Select(hour => (history.At(hour.StartTime), hour.Load))),
                new(
                    "outside",
                    Mark.Dots,
                    Chart.Red,
                    bands.Where(hour => hour.Outside).Select(hour => (history.At(hour.StartTime), hour.Load))
                ),
            ]
        )
        {
            Wide = true,
            Note = "One sound reading in five may lie outside, so look at how far.",
        };
    }

    private static Chart Correlogram(string title, RepeatedField<double> values, Diagnosis diagnosis)
    {
        var bound = 1.96 / Math.Sqrt(diagnosis.Completeness.StepCount - diagnosis.Completeness.MissingCount);
        return new(
            title,
            $"lag, in {Words.Of(diagnosis.Series.Resolution)}s",
            Scale.Whole,
            [
                new("correlation", Mark.Stems, Chart.Blue, values.Select((value, index) => (index + 1.0, value))),
                new(
                    "95% bounds for noise",
                    Mark.Dashes,
                    Chart.Red,
                    values.Count == 0
                        ? []
                        :
                        [
                            (0.5, bound),
                            (values.Count + 0.5, bound),
                            (1, double.NaN),
                            (0.5, -bound),
                            (values.Count + 0.5, -bound),
                        ]
                ),
            ]
        );
    }
}
