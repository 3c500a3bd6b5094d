using Forecasting.Diagnostics.Statistics;
using Forecasting.Hosting.Contracts;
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
        if (series.LoadCount == 0 || Array.Exists(series.Load, value => Math.Abs(value) > 1e100))
        {
            diagnosis.Findings.Add(
                new Finding(
                    Codes.NoLoad,
                    Series.Problems.Severity.Error,
                    "The series has no load, or one too large to work with. Send readings below 1e100."
                ).ToContract()
            );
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
            diagnosis.OutlierBands.AddRange(
                Models
                    .Hourly.Twsvqr.OutlierBands.Of(hourly)
                    .Select(band => new HourBand
                    {
                        StartTime = band.Start.ToContract(),
                        Load = band.Load,
                        Low = band.Low,
                        High = band.High,
                        Outside = band.IsOutside,
                    })
            );
            diagnosis.Findings.AddRange(
                diagnosis.OutlierBands.Count > 0
                    ? []
                    : [Finding.Info(Codes.NoOutlierBands, "Outlier bands need load on 22 recent days.").ToContract()]
            );
        }

        return diagnosis;
    }

    private static Completeness CompletenessOf(LoadSeries series)
    {
        var (from, to) = (Array.FindIndex(series.Load, double.IsFinite), series.LoadCount);
        var known = Array.FindAll(series.Load, double.IsFinite);
        var (longest, run) = (0, 0);
        foreach (var value in series.Load.AsSpan(from..to))
        {
            longest = Math.Max(longest, run = double.IsNaN(value) ? run + 1 : 0);
        }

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
            FirstYear = (series as AnnualSeries)?.FirstYear + from ?? 0,
            StepCount = to - from,
            MissingCount = to - from - known.Length,
            LongestGap = longest,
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
