namespace Forecasting.Series.Screening;

/// <summary>What screening makes of one reading. From <see cref="Spike"/> on, the reading is certainly bad.</summary>
public enum Verdict : byte
{
    /// <summary>Nothing against it. A gap has this verdict too.</summary>
    Good,

    /// <summary>Out of line with its neighbours, but possible.</summary>
    Doubtful,

    /// <summary>Far above or below the hours around it.</summary>
    Spike,

    /// <summary>Zero, in a series that does not come near zero.</summary>
    Dropout,

    /// <summary>One of a run of equal values, in a series that does not stand still.</summary>
    Frozen,

    /// <summary>About ten, a hundred or a thousand times off the rest.</summary>
    UnitJump,
}

/// <summary>What follows from a <see cref="Verdict"/>.</summary>
public static class Verdicts
{
    /// <summary>Whether the reading should become a gap.</summary>
    public static bool IsBad(this Verdict verdict) => verdict >= Verdict.Spike;
}
