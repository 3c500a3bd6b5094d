using System.Runtime.InteropServices;
using Forecasting.Diagnostics.Cells;
using NodaTime;

namespace Forecasting.Diagnostics.Times;

/// <summary>What moving a file's stamps to round times showed.</summary>
/// <param name="Count">The stamps that were moved.</param>
/// <param name="FirstRow">The row of the first.</param>
/// <param name="MarksEnds">Whether they are the last moments of their intervals, as in 00:59:59 ... 23:59:59.</param>
internal sealed record ClockJitter(int Count, int FirstRow, bool MarksEnds)
{
    /// <summary>Meters read at multiples of five minutes, and loggers and spreadsheets miss them by a little.</summary>
    private static readonly Grid s_meters = new(Seconds: 300, Tolerance: 60);

    /// <summary>For readings that are finer than that, or irregular.</summary>
    private static readonly Grid s_minutes = new(Seconds: 60, Tolerance: 2);

    /// <summary>
    /// The share of stamps that must lie near the meters' grid. Of readings each minute, three in five do.
    /// </summary>
    private const double LeastShareNearGrid = 0.9;

    /// <summary>Moves each time that lies a moment off a round one on to it.</summary>
    public static ClockJitter Remove(IReadOnlyList<List<WrittenTime>> columns)
    {
        var total = columns.Sum(times => times.Count);
        var nearGrid = columns.Sum(CountNearMeterGrid);
        var grid = nearGrid >= LeastShareNearGrid * total ? s_meters : s_minutes;
        var moved = 0;
        var movedForward = 0;
        var movedToMidnight = 0;
        var firstRow = 0;
        foreach (var times in columns)
        {
            foreach (ref var time in CollectionsMarshal.AsSpan(times))
            {
                var seconds = grid.Snap(time.Clock.Seconds);
                if (seconds == time.Clock.Seconds && !time.Clock.Has(ClockTraits.HasFraction))
                {
                    continue;
                }

                var isForward = seconds > time.Clock.Seconds;
                var clock = time.Clock.With(isForward ? ClockTraits.MovedForward : ClockTraits.None);
                time = time with { Clock = clock with { Seconds = seconds } };
                firstRow = moved == 0 ? time.Row : firstRow;
                moved++;
                movedForward += isForward ? 1 : 0;
                movedToMidnight += seconds == NodaConstants.SecondsPerDay ? 1 : 0;
            }
        }

        // Either every stamp is early, or 23:59 alone stands for 24:00. A file that opens with it has a slow clock.
        var isRegular = moved > 0 && (movedForward == total || movedToMidnight == moved);
        return new(moved, firstRow, isRegular && !OpensAtMidnight(columns[0]));
    }

    private static int CountNearMeterGrid(List<WrittenTime> times)
    {
        var count = 0;
        foreach (ref var time in CollectionsMarshal.AsSpan(times))
        {
            count += s_meters.Snap(time.Clock.Seconds) % s_meters.Seconds == 0 ? 1 : 0;
        }

        return count;
    }

    private static bool OpensAtMidnight(List<WrittenTime> times) =>
        times is [{ Clock.Seconds: NodaConstants.SecondsPerDay } first, var second, ..] && first.Date != second.Date;

    private readonly record struct Grid(int Seconds, int Tolerance)
    {
        public int Snap(int seconds)
        {
            var nearest = (seconds + (Seconds / 2)) / Seconds * Seconds;
            return Math.Abs(nearest - seconds) <= Tolerance ? nearest : seconds;
        }
    }
}
