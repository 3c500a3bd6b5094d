using Forecasting.Hosting.Contracts;
using Forecasting.Series.Data;
using Google.Protobuf.WellKnownTypes;
using NodaTime;
using NodaTime.Text;

namespace Forecasting.Cli.Output;

/// <summary>Writes times as ISO 8601 with a zone's offset. An unset time is an empty cell.</summary>
internal sealed record TimeFormat(DateTimeZone Zone)
{
    private static readonly OffsetDateTimePattern s_iso = OffsetDateTimePattern.CreateWithInvariantCulture(
        "uuuu-MM-dd'T'HH:mm:sso<+HH:mm>"
    );

    public static TimeFormat Utc { get; } = new(DateTimeZone.Utc);

    public Step Step { get; init; } = Step.Hour;

    /// <summary>Whether a step is labelled by its end instead of its start.</summary>
    public bool WritesEnds { get; init; }

    /// <summary>The same for a series with a step, as the contracts give it.</summary>
    public TimeFormat Every(int stepMinutes) => this with { Step = Step.OfMinutes(stepMinutes) };

    /// <summary>A moment, such as an origin.</summary>
    public string? Moment(Timestamp? time) => time is null ? null : Format(time.ToInstant());

    /// <summary>The label of the step that starts at a time.</summary>
    public string? StepAt(Timestamp? start) =>
        start is null ? null : Format(Step.After(start.ToInstant(), WritesEnds ? 1 : 0));

    private string Format(Instant time) => s_iso.Format(time.InZone(Zone).ToOffsetDateTime());
}
