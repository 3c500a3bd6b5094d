using Forecasting.Diagnostics.Cells;
using NodaTime;

namespace Forecasting.Diagnostics.Times;

/// <summary>How a file counts the time of day.</summary>
internal sealed record DayScheme
{
    /// <summary>The length of what its numbered hours or periods count.</summary>
    public int PeriodSeconds { get; init; } = NodaConstants.SecondsPerHour;

    /// <summary>Whether its numbers are times without their colon, such as 1430.</summary>
    public bool NumbersAreClocks { get; init; }

    /// <summary>Whether a stamp ends its interval.</summary>
    public bool AreEnds { get; init; }

    /// <summary>Whether what looks like an offset, as in 05:00-06:00, is the end of a range.</summary>
    public bool OffsetsAreRanges { get; init; }

    /// <summary>Whether 00:00 stands for 24:00 of its date.</summary>
    public bool MidnightEndsDay { get; init; }

    /// <summary>The seconds since midnight on the clock.</summary>
    public int Seconds(WrittenClock clock)
    {
        if (MidnightEndsDay && clock.Position == 0)
        {
            return NodaConstants.SecondsPerDay;
        }

        if (!clock.Has(ClockTraits.Numbered))
        {
            return clock.Seconds;
        }

        return NumbersAreClocks
            ? WrittenClock.At(clock.Number / 100, clock.Number % 100).Seconds
            : clock.Number * PeriodSeconds;
    }

    public bool HasOffset(WrittenClock clock) => clock.Has(ClockTraits.HasOffset) && !OffsetsAreRanges;
}
