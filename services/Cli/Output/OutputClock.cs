using System.CommandLine;
using Forecasting.Cli.Running;
using Forecasting.Hosting.Contracts;
using Forecasting.Series.Calendars;
using Google.Protobuf.WellKnownTypes;
using NodaTime.Text;

namespace Forecasting.Cli.Output;

/// <summary>The flags that say how hours are stamped in a result.</summary>
internal sealed class OutputClock
{
    private static readonly OffsetDateTimePattern s_iso = OffsetDateTimePattern.CreateWithInvariantCulture(
        "uuuu-MM-dd'T'HH:mm:sso<+HH:mm>"
    );

    private readonly Option<string> _clock = new("--output-clock")
    {
        HelpName = "ZONE|OFFSET",
        Description = "The clock of the result's times (default: the series').",
    };
    private readonly Option<string> _stamps = new Option<string>("--output-stamps")
    {
        Description = "Stamp each hour by its start (the default) or its end.",
    }.AcceptOnlyFromAmong("start", "end");

    public OutputClock(Command command)
    {
        command.Add(_clock);
        command.Add(_stamps);
    }

    /// <summary>An instant as ISO 8601 with a zone's offset, or an empty cell.</summary>
    public static string? Iso(Timestamp? time, NodaTime.DateTimeZone zone) =>
        time is null ? null : s_iso.Format(time.ToInstant().InZone(zone).ToOffsetDateTime());

    /// <summary>How to stamp a series' hours, given their starts, and its instants such as origins.</summary>
    public (Func<Timestamp, string?> Hour, Func<Timestamp?, string?> Instant) For(
        Invocation invocation,
        string seriesZone
    )
    {
        var zone = Zones.Parse(invocation.Value(_clock) ?? seriesZone);
        var shift = invocation.Value(_stamps) == "end" ? 3600 : 0;
        return (start => Iso(new() { Seconds = start.Seconds + shift }, zone), time => Iso(time, zone));
    }
}
