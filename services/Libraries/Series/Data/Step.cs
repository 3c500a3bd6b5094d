using Forecasting.Series.Problems;
using NodaTime;

namespace Forecasting.Series.Data;

/// <summary>
/// The real time that one reading covers. All arithmetic between instants and counts of readings is here.
/// </summary>
public readonly record struct Step
{
    private readonly int _minutes;

    private Step(int minutes) => _minutes = minutes;

    public static Step Hour { get; } = new(NodaConstants.MinutesPerHour);

    public int Minutes => _minutes;

    public int PerHour => NodaConstants.MinutesPerHour / _minutes;

    /// <summary>The step as the contracts give it, where 0 stands for an hour.</summary>
    public int StatedMinutes => this == Hour ? 0 : _minutes;

    /// <summary>Such as <c>an hour</c> or <c>15 minutes</c>, for a sentence.</summary>
    public string InWords => this == Hour ? "an hour" : $"{_minutes} minutes";

    /// <summary>Such as <c>hours</c> or <c>15-minute steps</c>, for a sentence.</summary>
    public string Plural => this == Hour ? "hours" : $"{_minutes}-minute steps";

    public Duration Duration => Duration.FromMinutes(_minutes);

    /// <summary>The steps in 24 real hours. A local day on which the clocks change has more or fewer.</summary>
    public int PerDay => NodaConstants.MinutesPerDay / _minutes;

    /// <summary>The steps in seven times 24 real hours.</summary>
    public int PerWeek => NodaConstants.DaysPerWeek * PerDay;

    /// <summary>The step of so many minutes, where 0 stands for an hour.</summary>
    /// <exception cref="ForecastingException">There is no such step.</exception>
    public static Step OfMinutes(int minutes, string field = "step_minutes") =>
        minutes switch
        {
            0 => Hour,
            15 or 30 or 60 => new(minutes),
            _ => throw new ForecastingException(
                Codes.InvalidStep,
                $"A step of {minutes} minutes is not supported. Give 15, 30 or 60."
            )
            {
                Field = field,
            },
        };

    /// <summary>The time that a number of steps take.</summary>
    public Duration Times(long count) => Duration.FromMinutes(count * _minutes);

    /// <summary>The instant a number of steps after another, or before it where the count is negative.</summary>
    public Instant After(Instant time, long count = 1) => time + Times(count);

    /// <summary>The whole steps in a time, rounded towards the past.</summary>
    public int Floor(Duration time) => (int)Math.Floor(time / Duration);

    /// <summary>The steps needed to cover a time, rounded towards the future.</summary>
    public int Ceiling(Duration time) => (int)Math.Ceiling(time / Duration);

    /// <summary>
    /// The index of the step that holds <paramref name="time"/>, where step 0 starts at <paramref name="start"/>.
    /// </summary>
    public int Between(Instant start, Instant time) => Floor(time - start);

    /// <summary>
    /// Whether a step starts at an instant on a zone's clock. In Tehran, hours start at half past in UTC.
    /// </summary>
    public bool StartsAt(Instant time, DateTimeZone zone) => StartOf(time, zone) == time;

    /// <summary>The start of the step, on a zone's clock, that holds an instant.</summary>
    public Instant StartOf(Instant time, DateTimeZone zone)
    {
        var sinceMidnight = time.InZone(zone).TimeOfDay.NanosecondOfDay;
        return time - Duration.FromNanoseconds(sinceMidnight % (_minutes * NodaConstants.NanosecondsPerMinute));
    }
}
