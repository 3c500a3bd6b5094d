using System.CommandLine;
using Forecasting.Cli.Running;
using Forecasting.Series.Calendars;

namespace Forecasting.Cli.Output;

/// <summary>The flags that say how hours are stamped in a result.</summary>
internal sealed class OutputClock
{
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

    /// <summary>Refuses an unknown clock early.</summary>
    public void Check(Invocation invocation) => Zones.Parse(invocation.Value(_clock) ?? "");

    /// <summary>How to write the times of a series in a zone.</summary>
    public TimeFormat For(Invocation invocation, string seriesZone)
    {
        var zone = Zones.Parse(invocation.Value(_clock) ?? seriesZone);
        return new(zone) { WritesEnds = invocation.Value(_stamps) == "end" };
    }
}
