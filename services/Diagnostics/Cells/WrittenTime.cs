using NodaTime;

namespace Forecasting.Diagnostics.Cells;

/// <summary>What a date's spelling says of the order of its day and month.</summary>
internal enum DateSpelling : byte
{
    /// <summary>The year comes first, or the month is a word.</summary>
    Certain,

    /// <summary>Such as 03/04/2024, in which either may come first.</summary>
    EitherOrder,

    /// <summary>Such as 03.04.2024, which could be either but which no one writes month first.</summary>
    Dotted,
}

/// <summary>A date as it was written. Its calendar and its order are settled once the whole column is known.</summary>
/// <param name="Year">In the file's calendar.</param>
/// <param name="Month">Zero when only a year is given. While the order is open, the first number.</param>
/// <param name="Day">The day of the month. While the order is open, the second number.</param>
/// <param name="Spelling">Whether the order is open.</param>
internal readonly record struct WrittenDate(short Year, byte Month, byte Day, DateSpelling Spelling = default)
{
    public bool HasOpenOrder => Spelling != DateSpelling.Certain;

    public override string ToString() => HasOpenOrder ? $"{Month:00}/{Day:00}/{Year}" : $"{Year}-{Month:00}-{Day:00}";
}

/// <summary>What the spelling of a time of day says.</summary>
[Flags]
internal enum ClockTraits : byte
{
    None = 0,
    HasTime = 1,
    HasOffset = 2,

    /// <summary>It is the start of a range that was written out.</summary>
    Range = 4,

    /// <summary>It is the number of an hour or a period in its day.</summary>
    Numbered = 8,

    /// <summary>It has a fraction of a second, which is not kept.</summary>
    HasFraction = 16,

    /// <summary>It lay a moment before a round time, and was moved on to it.</summary>
    MovedForward = 32,
}

/// <summary>A time of day as it was written. The default stands for none.</summary>
/// <param name="Seconds">
/// Since midnight on the clock. It reaches a whole day for 24:00, and is zero if numbered.
/// </param>
/// <param name="Traits">What its spelling says.</param>
internal readonly record struct WrittenClock(int Seconds, ClockTraits Traits = ClockTraits.HasTime)
{
    /// <summary>The number of an hour or a period, whose length is settled once the whole column is known.</summary>
    public short Number { get; init; }

    /// <summary>East of UTC. It may yet turn out to be the end of a range, as in 19:00-20:00.</summary>
    public short OffsetMinutes { get; init; }

    /// <summary>The zone that was named after the time, as a key of <see cref="ZoneNames"/>. Zero for none.</summary>
    public short ZoneKey { get; init; }

    /// <summary>Orders the times of one column within a day, whether they are clock times or numbers.</summary>
    public int Position => Has(ClockTraits.Numbered) ? Number : Seconds;

    public static WrittenClock At(int hour, int minute, int second = 0) =>
        new((hour * NodaConstants.SecondsPerHour) + (minute * NodaConstants.SecondsPerMinute) + second);

    public static WrittenClock OfNumber(int number) =>
        new(0, ClockTraits.HasTime | ClockTraits.Numbered) { Number = (short)number };

    public bool Has(ClockTraits trait) => (Traits & trait) != 0;

    public WrittenClock With(ClockTraits trait) => this with { Traits = Traits | trait };

    public WrittenClock WithOffset(int minutes) =>
        With(ClockTraits.HasOffset) with
        {
            OffsetMinutes = (short)minutes,
            ZoneKey = 0,
        };
}

/// <summary>A row's time as it was written.</summary>
/// <param name="Date">Its date, or its year alone.</param>
/// <param name="Clock">Its time of day, if it has one.</param>
/// <param name="Row">Where it stands in its file.</param>
internal readonly record struct WrittenTime(WrittenDate Date, WrittenClock Clock = default, int Row = 0);
