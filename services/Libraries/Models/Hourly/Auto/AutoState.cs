using System.Runtime.InteropServices;
using Forecasting.Series.Data;

namespace Forecasting.Models.Hourly.Auto;

/// <summary>What <c>auto</c> remembers: the last day learnt from, what its experts said of the last days, and the sums behind its two online regressions.</summary>
/// <remarks>Forecasts are kept rather than errors, so that a reading which screening later removes stops counting.</remarks>
internal static class AutoState
{
    public const int Days = 14;

    private const int Header = 1;
    private const int Remembered = 2 * Days * Profile.Hours / 2;

    /// <summary>Where the correction of a day's forecast is kept.</summary>
    public static Range DaySums { get; } =
        (Header + Remembered)..(Header + Remembered + OnlineRegression.StateLength(RecentErrors.TermCount));

    /// <summary>Where the correction of an hour's step is kept.</summary>
    public static Range HourSums { get; } =
        DaySums.End..(DaySums.End.Value + OnlineRegression.StateLength(WithinDay.TermCount));

    public static double[] Blank(int lastDay)
    {
        var state = new double[HourSums.End.Value];
        state[0] = lastDay;
        MemoryMarshal.Cast<double, Profile>(state.AsSpan(Header, Remembered)).Fill(float.NaN);
        return state;
    }

    /// <summary>The last day learnt from, counted from 1970-01-01.</summary>
    public static int LastDay(ReadOnlySpan<double> state) => (int)state[0];

    /// <summary>The load and the steps that were expected of each of a table's days, or NaN.</summary>
    public static void Recall(ReadOnlySpan<double> state, DayTable table, Span<Profile> loads, Span<Profile> steps)
    {
        var kept = MemoryMarshal.Cast<double, Profile>(state.Slice(Header, Remembered));
        for (var row = 0; row < loads.Length; row++)
        {
            // A forecast made in an abnormal period followed it, and says nothing of ordinary days.
            var age = LastDay(state) - (table.FirstDay + row);
            var isKept = age is >= 0 and < Days && row < DayTable.Past && !table.IsAbnormal(row);
            (loads[row], steps[row]) = isKept ? (kept[2 * age], kept[(2 * age) + 1]) : (float.NaN, float.NaN);
        }
    }

    public static void Remember(Span<double> state, int day, in Profile load, in Profile steps)
    {
        var kept = MemoryMarshal.Cast<double, Profile>(state.Slice(Header, Remembered));
        var passed = 2 * Math.Min(day - LastDay(state), Days);
        kept[..^passed].CopyTo(kept[passed..]);
        kept[..passed].Fill(float.NaN);
        (kept[0], kept[1], state[0]) = (load, steps, day);
    }
}
