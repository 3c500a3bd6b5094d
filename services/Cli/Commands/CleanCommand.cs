using Forecasting.Cli.Input;
using Forecasting.Cli.Output;
using Forecasting.Cli.Running;
using Forecasting.V1;

namespace Forecasting.Cli.Commands;

/// <summary><c>forecast clean</c>: the series as understood and screened, in a form that reads back the same.</summary>
internal sealed class CleanCommand : CliCommand
{
    private readonly InputOptions _input = new();
    private readonly OutputOptions _output;
    private readonly OutputClock _clock;
    private readonly ServerOptions _server;

    public CleanCommand()
        : base(
            "clean",
            "Write a file's series as they were understood and screened.",
            "clean load.xlsx --timezone America/Toronto"
        )
    {
        _input.AddTo(this);
        _input.AddStepTo(this);
        _output = new(this);
        _clock = new(this);
        _server = new(this);
    }

    public override async Task<int> RunAsync(Invocation invocation)
    {
        _output.Check(invocation);
        await using var connection = await _server.ConnectAsync(invocation);
        var read = await _input.ReadAsync(
            invocation.Parsed,
            connection.Client,
            Resolution.Unspecified,
            screenLoad: true,
            invocation.Cancellation
        );
        if (read.Parts.DistinctBy(part => part.Series.Resolution).Count() > 1)
        {
            throw Invocation.Misuse(
                "The series have different resolutions, which one table cannot hold. "
                    + "Clean each kind from a file of its own."
            );
        }

        var table = SeriesTables.Of(read.Parts, zone => _clock.For(invocation, zone));
        var response = new ReadResponse
        {
            Files = { read.Files },
            Findings = { read.Findings },
            Parts = { read.Parts },
        };
        return await _output.WriteAsync(invocation, new(table, response) { Findings = read.Findings });
    }
}
