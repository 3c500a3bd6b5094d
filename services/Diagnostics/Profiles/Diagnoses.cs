using Forecasting.Diagnostics.Cells;
using Forecasting.Diagnostics.Statistics;
using Forecasting.Hosting.Contracts;
using Forecasting.Models.Hourly.Twsvqr;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using Forecasting.V1;
using Finding = Forecasting.Series.Problems.Finding;

namespace Forecasting.Diagnostics.Profiles;

/// <summary>Describes a series.</summary>
internal static class Diagnoses
{
    public static Diagnosis Of(LoadSeries series)
    {
        var diagnosis = new Diagnosis { Series = series.Info.ToContract(SeriesInfoContract.ResolutionOf(series)) };
        if (series.LoadCount == 0 || Array.Exists(series.Load, value => Math.Abs(value) > NumberParser.Largest))
        {
            const string Message = "The series has no load, or one too large to work with. Send readings below 1e100.";
            diagnosis.Findings.Add(new Finding(Codes.NoLoad, Series.Problems.Severity.Error, Message).ToContract());
            return diagnosis;
        }

        diagnosis.Completeness = CompletenessOf(series);
        if (series is AnnualSeries annual)
        {
            var statistics = AnnualStatistics.Of(annual);
            diagnosis.Tests.AddRange(statistics.Tests.Select(test => test.ToContract()));
            diagnosis.Autocorrelations.AddRange(statistics.Acf);
            diagnosis.PartialAutocorrelations.AddRange(statistics.Pacf);
            diagnosis.Findings.AddRange(statistics.Findings.Select(finding => finding.ToContract()));
            return diagnosis;
        }

        var calendar = new WorkCalendar(series.Info.Calendar);
        var days = DaySummary.Of(series);
        diagnosis.Findings.AddRange(calendar.Findings.Select(finding => finding.ToContract()));
        diagnosis.WeeklyShape.AddRange(Shapes.Weekly(days, calendar));
        diagnosis.Growth.AddRange(Shapes.Growth(days));
        diagnosis.TemperatureResponse = TemperatureCurve.Fit(days.FindAll(day => calendar.IsWorkingDay(day.Date)));
        if (series is HourlySeries hourly)
        {
            diagnosis.DailyShape.AddRange(Shapes.Daily(hourly, calendar));
            diagnosis.Autocorrelations.AddRange(Lags.Autocorrelations(hourly));
            diagnosis.Lags.AddRange(Lags.Ranked(hourly));
            AddOutlierBands(diagnosis, hourly);
        }

        return diagnosis;
    }

    private static void AddOutlierBands(Diagnosis diagnosis, HourlySeries series)
    {
        foreach (var band in OutlierBands.Of(series))
        {
            diagnosis.OutlierBands.Add(
                new HourBand
                {
                    StartTime = band.Start.ToContract(),
                    Load = band.Load,
                    Low = band.Low,
                    High = band.High,
                    Outside = band.IsOutside,
                }
            );
        }

        if (diagnosis.OutlierBands.Count == 0)
        {
            var finding = Finding.Info(Codes.NoOutlierBands, "Outlier bands need load on 22 recent days.");
            diagnosis.Findings.Add(finding.ToContract());
        }
    }

    private static int LongestGap(ReadOnlySpan<double> load)
    {
        var longest = 0;
        var gap = 0;
        foreach (var value in load)
        {
            gap = double.IsNaN(value) ? gap + 1 : 0;
            longest = Math.Max(longest, gap);
        }

        return longest;
    }

    private static Completeness CompletenessOf(LoadSeries series)
    {
        var from = Array.FindIndex(series.Load, double.IsFinite);
        var to = series.LoadCount;
        var known = Array.FindAll(series.Load, double.IsFinite);
        var inputs = series is DailySeries days
            ? series.Inputs.Append(new(InputNames.Temperature, days.TemperatureCelsius))
            : series.Inputs;
        Google.Protobuf.WellKnownTypes.Timestamp? TimeAt(int step) =>
            series switch
            {
                HourlySeries hourly => hourly.TimeAt(step).ToContract(),
                DailySeries daily => series.Info.Zone.StartOf(daily.DateAt(step)).ToContract(),
                _ => null,
            };

        return new()
        {
            StartTime = TimeAt(from),
            EndTime = TimeAt(to),
            FirstYear = series is AnnualSeries annual ? annual.FirstYear + from : 0,
            StepCount = to - from,
            MissingCount = to - from - known.Length,
            LongestGap = LongestGap(series.Load.AsSpan(from..to)),
            Minimum = known.Min(),
            Mean = known.Average(),
            Maximum = known.Max(),
            InputPercents =
            {
                inputs.Select(input => new NamedValue
                {
                    Name = input.Key,
                    Value = 100.0 * input.Value[from..to].Count(double.IsFinite) / (to - from),
                }),
            },
        };
    }
}
