using System.Runtime.InteropServices;

namespace Forecasting.Models;

/// <summary>What <c>auto</c> remembers: its forecasts of the last days, and the sums behind its daily correction.</summary>
internal static class AutoState
{
    public const int Days = 14;

    private const int DoublesPerDay = Profile.Hours / 2;
    private const int Header = 1;

    public static int Length => Header + (Days * DoublesPerDay) + DailyCorrection.StateLength;

    public static double[] Blank(int lastDay)
    {
        var state = new double[Length];
        state[0] = lastDay;
        Forecasts(state).Fill(float.NaN);
        return state;
    }

    /// <summary>The last day learnt from, counted from 1970-01-01.</summary>
    public static int LastDay(ReadOnlySpan<double> state) => (int)state[0];

    public static Span<double> Correction(Span<double> state) => state[^DailyCorrection.StateLength..];

    public static ReadOnlySpan<double> Correction(ReadOnlySpan<double> state) => state[^DailyCorrection.StateLength..];

    /// <summary>The experts' forecast of each of a table's past days, or NaN.</summary>
    public static void Recall(ReadOnlySpan<double> state, DayTable table, Span<Profile> forecasts)
    {
        var kept = MemoryMarshal.Cast<double, Profile>(state.Slice(Header, Days * DoublesPerDay));
        for (var row = 0; row < forecasts.Length; row++)
        {
            // A forecast made in an abnormal period followed it, and says nothing of ordinary days.
            var age = LastDay(state) - (table.FirstDay + row);
            forecasts[row] = age is >= 0 and < Days && !table.IsAbnormal(row) ? kept[age] : float.NaN;
        }
    }

    public static void Remember(Span<double> state, int day, in Profile forecast)
    {
        var kept = Forecasts(state);
        var passed = Math.Min(day - LastDay(state), Days);
        kept[..^passed].CopyTo(kept[passed..]);
        kept[..passed].Fill(float.NaN);
        (kept[0], state[0]) = (forecast, day);
    }

    private static Span<Profile> Forecasts(Span<double> state) => MemoryMarshal.Cast<double, Profile>(state.Slice(Header, Days * DoublesPerDay));
}
