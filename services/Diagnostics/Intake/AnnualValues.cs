using System.Globalization;
using Forecasting.Diagnostics.Cells;
using Forecasting.Diagnostics.Times;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using Forecasting.Series.Screening;
using Forecasting.V1;
using NodaTime;
using Finding = Forecasting.Series.Problems.Finding;

namespace Forecasting.Diagnostics.Intake;

/// <summary>Derives each year's peak or energy from hours, days or months.</summary>
internal static class AnnualValues
{
    private const double Covered = 0.9;
    private const double CoveredForEnergy = 0.95;

    /// <summary>A month belongs to the peak season once it has come this near to its year's peak.</summary>
    private const double NearPeak = 0.97;

    public static ReadSeries From(LoadSeries series, Grain grain, ReadOptions options, List<Finding> findings)
    {
        var definition = options.Year ?? new();
        var (season, startMonth) = Season(definition);
        var isEnergy = definition.Measure == Measure.Energy;
        if (isEnergy && grain != Grain.Hour && !options.Energy && !series.Info.Unit.EndsWith('h'))
        {
            var row = grain.ToString().ToLowerInvariant();
            throw new ForecastingException(
                Codes.WrongResolution,
                $"A year's energy cannot be summed from each {row}'s peak or mean. If the rows are each {row}'s energy, give --energy."
            );
        }

        var years = Months(series, grain)
            .Where(month => season.Contains(month.Number))
            .GroupBy(month => month.Number >= startMonth ? month.Year : month.Year - 1)
            .ToDictionary(year => year.Key, year => year.ToList());
        bool Covers(List<Month> year, IReadOnlyList<int> needed, double share) =>
            needed.Select(number => year.Find(month => month.Number == number)?.Coverage ?? 0).ToList() is var parts
            && parts.Average() >= share
            && parts.Min() >= 0.5;

        var peakSeason = years
            .Values.Where(year => Covers(year, season, Covered))
            .SelectMany(year =>
                year.Where(month =>
                    year.Max(other => other.Peak) is var peak && month.Peak >= peak - ((1 - NearPeak) * Math.Abs(peak))
                )
            )
            .Select(month => month.Number)
            .Distinct()
            .ToList();
        var needed = isEnergy || peakSeason.Count == 0 ? season : peakSeason;
        var counted = years
            .Where(year => Covers(year.Value, needed, isEnergy ? CoveredForEnergy : Covered))
            .ToDictionary();
        var why =
            $"too much is missing of the months that count ({string.Join(", ", season.Where(needed.Contains).Select(Name))})";
        if (counted.Count == 0)
        {
            throw new ForecastingException(
                Codes.NoCompleteYear,
                $"The series '{series.Info.Id}' has no year that counts: {why}. Give more history, or narrow --season."
            );
        }

        if (years.Keys.Except(counted.Keys).ToList() is { Count: > 0 } partial)
        {
            findings.Add(
                Finding.Warning(Codes.IncompleteYear, $"Left out: {string.Join(", ", partial)}, where {why}.") with
                {
                    Years = partial,
                }
            );
        }

        var first = counted.Keys.Min();
        var load = Enumerable
            .Range(first, counted.Keys.Max() - first + 1)
            .Select(year =>
                !counted.TryGetValue(year, out var months) ? double.NaN
                : isEnergy ? Resampling.WithoutNoise(months.Sum(month => month.Sum / month.Coverage))
                : months.Max(month => month.Peak)
            );
        var info =
            isEnergy && series.Info.Unit.EndsWith('W')
                ? series.Info with
                {
                    Unit = series.Info.Unit + "h",
                }
                : series.Info;
        var annual = new AnnualSeries(info, first, [.. load]);
        if (isEnergy)
        {
            if (
                counted
                    .Where(year => year.Value.Exists(month => month.Coverage < 1))
                    .Select(year => year.Key)
                    .ToList() is
                { Count: > 0 } filled
            )
            {
                findings.Add(
                    Finding.Info(
                        Codes.EnergyFilled,
                        $"Gaps in {string.Join(", ", filled)} count at their month's mean load."
                    ) with
                    {
                        Years = filled,
                    }
                );
            }

            return new(annual);
        }

        var peaks = counted.ToDictionary(year => year.Key, year => year.Value.MaxBy(month => month.Peak)!);
        findings.AddRange(PeakFindings(peaks, series.Info.Zone, grain));
        return new(annual) { PeakTimes = peaks.ToDictionary(year => year.Key, year => year.Value.PeakTime) };
    }

    private static string Name(int month) => CultureInfo.InvariantCulture.DateTimeFormat.GetAbbreviatedMonthName(month);

    private static (List<int> Months, int StartMonth) Season(YearDefinition year)
    {
        if (
            Array.Exists([year.StartMonth, year.SeasonFirstMonth, year.SeasonLastMonth], month => month is < 0 or > 12)
            || (year.SeasonFirstMonth == 0) != (year.SeasonLastMonth == 0)
        )
        {
            throw new ForecastingException(
                Codes.InvalidSeason,
                "Months run from 1 to 12, and a season needs both its first and its last."
            )
            {
                Field = "options.year",
            };
        }

        var (first, length) =
            year.SeasonFirstMonth == 0
                ? (1, 12)
                : (year.SeasonFirstMonth, ((year.SeasonLastMonth - year.SeasonFirstMonth + 12) % 12) + 1);
        return (
            [.. Enumerable.Range(first - 1, length).Select(month => (month % 12) + 1)],
            year.StartMonth != 0 ? year.StartMonth : first
        );
    }

    private static IEnumerable<Finding> PeakFindings(Dictionary<int, Month> peaks, DateTimeZone zone, Grain grain)
    {
        string When(Instant time) => grain == Grain.Hour ? Wording.Time(time, zone) : zone.DateOf(time).Iso();
        yield return Finding.Info(
            Codes.PeakTimes,
            $"Each year's value is its peak: {string.Join(", ", peaks.Values.Select(month => When(month.PeakTime)))}."
        );

        var midYear = peaks.Where(year => year.Value.Number is >= 5 and <= 9).Select(year => year.Key).ToList();
        var turnOfYear = peaks.Where(year => year.Value.Number is >= 11 or <= 3).Select(year => year.Key).ToList();
        if (midYear.Count > 0 && turnOfYear.Count > 0)
        {
            yield return Finding.Warning(
                Codes.MixedPeakSeasons,
                $"The series mixes summer and winter peaks: May to September in {string.Join(", ", midYear)}; November to March in {string.Join(", ", turnOfYear)}. "
                    + "They grow for different reasons, so forecast each with --season may-sep and --season nov-mar."
            ) with
            {
                Years = midYear.Count < turnOfYear.Count ? midYear : turnOfYear,
            };
        }
    }

    private static IEnumerable<Month> Months(LoadSeries series, Grain grain)
    {
        var (zone, hourly, daily) = (series.Info.Zone, series as HourlySeries, series as DailySeries);
        int IndexOf(LocalDate date) =>
            hourly?.IndexOf(zone.StartOf(date) + Duration.FromMinutes(59)) ?? daily!.IndexOf(date);
        for (
            var date = (daily?.FirstDate ?? zone.DateOf(hourly!.Start)).With(DateAdjusters.StartOfMonth);
            IndexOf(date) < series.Count;
            date = date.PlusMonths(1)
        )
        {
            var (from, to) = (IndexOf(date), IndexOf(date.PlusMonths(1)));
            var known = Enumerable
                .Range(from, to - from)
                .Where(step => step >= 0 && step < series.Count && !double.IsNaN(series.Load[step]))
                .ToList();
            if (known.Count > 0)
            {
                var peak = known.MaxBy(step => series.Load[step]);
                var coverage = grain == Grain.Month ? 1 : known.Count / (double)(to - from);
                yield return new(
                    date.Year,
                    date.Month,
                    coverage,
                    known.Sum(step => series.Load[step]),
                    series.Load[peak],
                    hourly?.TimeAt(peak) ?? zone.StartOf(daily!.DateAt(peak))
                );
            }
        }
    }

    private sealed record Month(int Year, int Number, double Coverage, double Sum, double Peak, Instant PeakTime);
}
