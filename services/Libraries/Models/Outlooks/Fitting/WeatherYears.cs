using Forecasting.Series.Calendars;
using NodaTime;

namespace Forecasting.Models.Outlooks.Fitting;

/// <summary>
/// The past weather that futures are simulated in: as many whole years as end with the last temperature, joined into a
/// ring so that every date of the record is drawn equally often.
/// </summary>
internal sealed class WeatherYears
{
    /// <summary>A record may fall this many days short of a whole number of years.</summary>
    public const int SpareDays = 5;

    /// <summary>
    /// A year with less than this share of its days is left out, since it would mostly repeat another.
    /// </summary>
    private const double LeastKnownShare = 0.8;

    private readonly int _ringStart;
    private readonly int _ringDays;

    /// <param name="temperature">In °C.</param>
    public WeatherYears(ClockDays temperature)
    {
        var count = (int)((temperature.Values.Length + SpareDays + 1) / ClockDays.DaysPerYear);
        var end = LocalDays.FromDayNumber(temperature.End);
        _ringStart = end.PlusYears(-count).DayNumber();
        _ringDays = temperature.End - _ringStart;
        Measured = temperature;
        var first = Math.Min(_ringStart, temperature.First);
        var days = Enumerable.Range(first, temperature.End - first);
        Temperature = new(first, [.. days.Select(temperature.FilledFromOtherYears)]);

        // The ring's years are named after the calendar years that hold most of them.
        var lastYear = end.PlusMonths(-6).Year;
        var all = Enumerable.Range(lastYear - count + 1, count).ToList();
        Years = all.FindAll(year => KnownDays(year) >= LeastKnownShare * ClockDays.DaysPerYear);
        LeftOut = [.. all.Except(Years)];
        FilledDays = Years.Sum(year => Math.Max(0, (int)ClockDays.DaysPerYear - KnownDays(year)));
    }

    /// <summary>The temperature as it was read, with its gaps.</summary>
    public ClockDays Measured { get; }

    /// <summary>The temperature with its gaps filled from other years.</summary>
    public ClockDays Temperature { get; }

    public IReadOnlyList<int> Years { get; }

    /// <summary>The years within the record that have too many gaps.</summary>
    public IReadOnlyList<int> LeftOut { get; }

    /// <summary>The days of the years in use that were filled from another year.</summary>
    public int FilledDays { get; }

    /// <summary>Whether January is warmer than July.</summary>
    public bool IsSouthern => MeanOfMonth(1) > MeanOfMonth(7);

    /// <summary>The day of the record that stands in for any day, by going round the ring.</summary>
    public int InRing(int day) => _ringStart + ((((day - _ringStart) % _ringDays) + _ringDays) % _ringDays);

    private int KnownDays(int year) =>
        Enumerable
            .Range(ClockDays.StartOf(year), (int)ClockDays.DaysPerYear)
            .Count(day => Measured.IsWhole(InRing(day)));

    private double MeanOfMonth(int month) =>
        Years
            .SelectMany(year => Enumerable.Range(new LocalDate(year, month, 1).DayNumber(), 31))
            .Average(day => Temperature[InRing(day)].Mean);
}
