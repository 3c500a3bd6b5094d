namespace Forecasting.Diagnostics.Cells;

/// <summary>What a <see cref="Stamp"/>'s spelling leaves open or settles.</summary>
[Flags]
internal enum StampTraits : byte
{
    None = 0,

    /// <summary>Written as 03/04/2024: <see cref="Stamp.Month"/> holds the first number and <see cref="Stamp.Day"/> the second.</summary>
    OpenOrder = 1,

    /// <summary>Written with points, which no one does month first.</summary>
    Dotted = 2,

    HasTime = 4,

    HasOffset = 8,

    /// <summary>The start of a range that was written out.</summary>
    Range = 16,

    /// <summary><see cref="Stamp.Second"/> holds the number of an hour or a period in its day.</summary>
    Numbered = 32,

    /// <summary>Unix time, whose offset says nothing of where the load is.</summary>
    Unix = 64,
}

/// <summary>A time as it was written. Its meaning is settled once the whole column is known.</summary>
/// <param name="Year">In the file's calendar.</param>
/// <param name="Month">Zero when only a year is given.</param>
/// <param name="Day">The day of the month.</param>
/// <param name="Second">Since midnight; 86,400 for 24:00.</param>
/// <param name="OffsetMinutes">East of UTC.</param>
/// <param name="Traits">What its spelling says.</param>
/// <param name="Row">Where it stands in its file.</param>
internal readonly record struct Stamp(
    short Year,
    byte Month,
    byte Day,
    int Second = 0,
    short OffsetMinutes = 0,
    StampTraits Traits = StampTraits.None,
    int Row = 0
)
{
    public const int HourSeconds = 3600;
    public const int DaySeconds = 24 * HourSeconds;

    public bool Has(StampTraits trait) => (Traits & trait) != 0;

    /// <summary>This date at the time of a stamp that has no date.</summary>
    public Stamp At(Stamp time) =>
        this with
        {
            Second = time.Second,
            OffsetMinutes = time.OffsetMinutes,
            Traits = (Traits & (StampTraits.OpenOrder | StampTraits.Dotted)) | time.Traits,
        };

    public bool IsSameDay(Stamp other) => Day == other.Day && Month == other.Month && Year == other.Year;
}
