using Forecasting.Cli.Output;
using Forecasting.Cli.Running;
using Forecasting.Client;
using Forecasting.Series.Calendars;

namespace Forecasting.Cli.Server;

/// <summary>A small command that asks a running server something and shows the answer.</summary>
internal sealed class ServerCommand : CliCommand
{
    private readonly OutputOptions _output;
    private readonly ServerOptions _server;
    private readonly Func<Invocation, ForecastingClient, Task<Answer>> _ask;

    /// <param name="name">Its word on the command line.</param>
    /// <param name="summary">One sentence.</param>
    /// <param name="example">A typical use.</param>
    /// <param name="declare">Adds the command's own arguments, and returns what it does with them.</param>
    public ServerCommand(
        string name,
        string summary,
        string example,
        Func<ServerCommand, Func<Invocation, ForecastingClient, Task<Answer>>> declare
    )
        : base(name, summary, example) =>
        (_ask, _output, _server) = (declare(this), new(this), new(this, needsServer: true));

    /// <summary>Every item of a paged list.</summary>
    public static async Task<List<TItem>> AllAsync<TPage, TItem>(
        Func<string, Grpc.Core.AsyncUnaryCall<TPage>> fetch,
        Func<TPage, (IEnumerable<TItem> Items, string Next)> open
    )
    {
        var all = new List<TItem>();
        for (var token = ""; ; )
        {
            (var items, token) = open(await fetch(token));
            all.AddRange(items);
            if (token.Length == 0)
            {
                return all;
            }
        }
    }

    /// <summary>A time in UTC, to the second, or an empty cell.</summary>
    public static string? Utc(Google.Protobuf.WellKnownTypes.Timestamp? time) =>
        OutputClock.Iso(time, NodaTime.DateTimeZone.Utc);

    public System.CommandLine.Argument<string> SeriesId() => Operand<string>("SERIES", "The series' id.");

    public System.CommandLine.Option<string> TaskFlag(string description) =>
        Flag<string>("--task", "annual|hourly|holidays", description);

    public override async Task<int> RunAsync(Invocation invocation)
    {
        _output.Check(invocation);
        await using var connection = await _server.ConnectAsync(invocation);
        return _output.Write(invocation, await _ask(invocation, connection.Client));
    }
}
