using System.Runtime.InteropServices;
using Forecasting.Models.Hourly.Auto.Features;
using Forecasting.Models.Hourly.Auto.Learning;

namespace Forecasting.Models.Hourly.Auto;

/// <summary>
/// What <c>auto</c> remembers: the last day learnt from, what its experts said of the last days, and the sums behind
/// its two online regressions.
/// </summary>
/// <remarks>
/// Forecasts are kept rather than errors, so that a reading which screening later removes stops counting.
/// </remarks>
internal static class AutoState
{
    public const int Days = 14;

    /// <summary>Each day has two profiles of floats, which take the room of one of doubles.</summary>
    private static readonly Range s_forecasts = 1..(1 + (Days * Profile.Hours));

    /// <summary>Where the correction of a day's forecast is kept.</summary>
    public static Range DaySums { get; } = After(s_forecasts, OnlineRegression.StateLength(RecentErrors.TermCount));

    /// <summary>Where the correction of an hour's step is kept.</summary>
    public static Range HourSums { get; } = After(DaySums, OnlineRegression.StateLength(WithinDay.TermCount));

    public static int Length => HourSums.End.Value;

    public static double[] Blank(int lastDay)
    {
        var state = new double[Length];
        state[0] = lastDay;
        MemoryMarshal.Cast<double, DayForecast>(state.AsSpan(s_forecasts)).Fill(DayForecast.None);
        return state;
    }

    /// <summary>The last day learnt from, counted from 1970-01-01.</summary>
    public static int LastDay(ReadOnlySpan<double> state) => (int)state[0];

    /// <summary>Writes the load and the steps that were expected of each of a table's days, or NaN.</summary>
    public static void Recall(ReadOnlySpan<double> state, DayTable table, Span<Profile> loads, Span<Profile> steps)
    {
        var newestFirst = MemoryMarshal.Cast<double, DayForecast>(state[s_forecasts]);
        for (var row = 0; row < loads.Length; row++)
        {
            // A forecast made in an abnormal period followed it, and says nothing of ordinary days.
            var age = LastDay(state) - (table.FirstDay + row);
            var isKept = age is >= 0 and < Days && row < DayTable.Past && !table.IsAbnormal(row);
            var forecast = isKept ? newestFirst[age] : DayForecast.None;
            loads[row] = forecast.Load;
            steps[row] = forecast.Steps;
        }
    }

    public static void Remember(Span<double> state, int day, in Profile load, in Profile steps)
    {
        var newestFirst = MemoryMarshal.Cast<double, DayForecast>(state[s_forecasts]);
        var passed = Math.Min(day - LastDay(state), Days);
        newestFirst[..^passed].CopyTo(newestFirst[passed..]);
        newestFirst[..passed].Fill(DayForecast.None);
        newestFirst[0] = new(load, steps);
        state[0] = day;
    }

    private static Range After(Range earlier, int length) => earlier.End..(earlier.End.Value + length);

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct DayForecast(Profile Load, Profile Steps)
    {
        public static DayForecast None => new(float.NaN, float.NaN);
    }
}
