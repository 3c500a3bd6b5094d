using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using NodaTime;

namespace Forecasting.Series.Screening;

/// <summary>
/// Finds the few readings that a reset or mistyped clock has dated far before or after all the others.
/// </summary>
public static class StrayDates
{
    /// <summary>More readings than this in one place are a stretch of history, however far from the rest.</summary>
    private const int MostStrays = 24;

    /// <summary>More than these at the end are a feed that has resumed, unless they follow a long silence.</summary>
    public const int MostLoneReadings = 3;

    /// <summary>Strays are at most one reading in this many, so that a sparse series is left alone.</summary>
    private const int ReadingsPerStray = 20;

    private static readonly Duration s_longSilence = Duration.FromDays(366);

    /// <summary>
    /// The shortest gap that sets readings apart. A meter is seldom silent for longer, and then back only briefly.
    /// </summary>
    public static Duration Isolation { get; } = Duration.FromDays(60);

    /// <summary>
    /// The indices of the readings that belong together, as a range. Those before and after it are strays.
    /// </summary>
    /// <param name="starts">The readings' times, in order.</param>
    public static (int From, int To) Bulk(IReadOnlyList<Instant> starts)
    {
        var most = Math.Min(MostStrays, starts.Count / ReadingsPerStray);
        var from = 0;
        var to = starts.Count;
        for (var count = 1; count <= most; count++)
        {
            if (starts[count] - starts[count - 1] > Isolation)
            {
                from = count;
            }

            if (starts[^count] - starts[^(count + 1)] > (count <= MostLoneReadings ? Isolation : s_longSilence))
            {
                to = starts.Count - count;
            }
        }

        return (from, to);
    }

    /// <summary>A series of hours or days without its strays, and a finding for those at each end.</summary>
    public static (LoadSeries Series, IReadOnlyList<Finding> Findings) SetAside(LoadSeries series)
    {
        if (series is AnnualSeries)
        {
            return (series, []);
        }

        var known = Enumerable.Range(0, series.Count).Where(index => double.IsFinite(series.Load[index])).ToList();
        var starts = known.ConvertAll(index => StartOf(series, index));
        var (from, to) = Bulk(starts);
        var findings = new List<Finding>();
        if (to < known.Count)
        {
            findings.Add(Describe(starts[to..], "after", series.Info.Zone));

            // Only the load goes, since the hours between may carry the coming weather.
            double[] load = [.. series.Load];
            load.AsSpan(known[to]).Fill(double.NaN);
            series = series with { Load = load };
        }

        if (from > 0)
        {
            findings.Add(Describe(starts[..from], "before", series.Info.Zone));
            series = series is DailySeries days
                ? From(days, known[from])
                : ((HourlySeries)series).Slice(known[from], series.Count);
        }

        return (series, findings);
    }

    private static Instant StartOf(LoadSeries series, int index) =>
        series is DailySeries days ? days.Info.Zone.StartOf(days.DateAt(index)) : ((HourlySeries)series).TimeAt(index);

    private static DailySeries From(DailySeries days, int first)
    {
        return days with
        {
            FirstDate = days.DateAt(first),
            Load = days.Load[first..],
            TemperatureCelsius = days.TemperatureCelsius[first..],
            Inputs = days.Inputs.ToDictionary(input => input.Key, input => input.Value[first..]),
        };
    }

    private static Finding Describe(List<Instant> strays, string side, DateTimeZone zone)
    {
        var first = Wording.Time(strays[0], zone);
        var which =
            strays.Count == 1
                ? $"The reading dated {first} lies"
                : $"{strays.Count} readings dated {first} to {Wording.Time(strays[^1], zone)} lie";
        var message =
            $"{which} over {Isolation.Days} days {side} all the others. "
            + "Such strays are set aside; check the meter's clock.";
        return Finding.Warning(Codes.StrayReadings, message) with { Start = strays[0] };
    }
}
