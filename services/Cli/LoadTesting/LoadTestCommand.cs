using System.CommandLine;
using Forecasting.Cli.Input;
using Forecasting.Cli.Output;
using Forecasting.Cli.Running;
using Forecasting.Client;
using Google.Protobuf.WellKnownTypes;

namespace Forecasting.Cli.LoadTesting;

/// <summary><c>forecast load-test</c>: durable readings in, fresh forecasts out.</summary>
internal sealed class LoadTestCommand : CliCommand
{
    private const int DefaultSeries = 1_000;
    private const int MostSeries = 1_000_000;

    private static readonly TimeSpan s_longestWarmUp = TimeSpan.FromSeconds(8);

    private readonly Option<int?> _series;
    private readonly Option<string> _duration;
    private readonly Option<int?> _rate;
    private readonly Option<string> _method;
    private readonly Option<string> _step;
    private readonly OutputOptions _output;
    private readonly ServerOptions _server;

    public LoadTestCommand()
        : base(
            "load-test",
            "Measure a server under synthetic readings. Without --server, it starts one of its own.",
            "load-test --series 1000 --duration 20s"
        )
    {
        _series = Flag<int?>(
            "--series",
            "1000",
            "The series to create, each with its own copy of a model. They are deleted afterwards."
        );
        _duration = Flag<string>("--duration", "20s", "How long to measure.");
        _rate = Flag<int?>(
            "--rate",
            "N",
            "Readings a second (default: find the highest rate held, and measure latency at half of it)."
        );
        _method = Flag<string>("--method", "NAME", "The models' method (default auto).");
        _step = Flag<string>("--step", "15m|30m|1h", "The time between a series' readings (default 1h).");
        _output = new(this, hasFindings: false);
        _server = new(this);
    }

    public override async Task<int> RunAsync(Invocation invocation)
    {
        _output.Check(invocation);
        var count = invocation.Value(_series) ?? DefaultSeries;
        var rate = invocation.Value(_rate);
        var stepMinutes = FlagValues.StepMinutes(invocation.Value(_step)) ?? 0;
        var duration = TimeFlags.Length(_duration.Name, invocation.Value(_duration) ?? "20s");
        if (count is < 1 or > MostSeries || rate < 1 || duration <= TimeSpan.Zero || duration > TimeSpan.FromDays(1))
        {
            throw Invocation.Misuse(
                "--series (up to a million), --rate and --duration (up to a day) must be positive."
            );
        }

        var folder = _server.Server(invocation) is null
            ? Directory.CreateTempSubdirectory("forecast-load-test-")
            : null;
        try
        {
            using var own = folder is null
                ? null
                : await ServerProcess.ServeAsync(
                    new Dictionary<string, string?> { ["Store:Directory"] = folder.FullName }
                );
            using var client = new ForecastingClient(_server.Options(invocation, own?.GrpcAddress.OriginalString));
            invocation.Terminal.Say("note", $"Creating {count:N0} synthetic series.");
            var result = await SyntheticFleet.UseAsync(
                client,
                count,
                invocation.Value(_method) ?? "",
                deletesAfter: own is null,
                fleet =>
                    MeasureAsync(
                        invocation,
                        new(client.Serving, fleet.Count, fleet.Next, fleet.IsRight),
                        rate,
                        duration
                    ),
                invocation.Cancellation,
                stepMinutes
            );
            return await _output.WriteAsync(invocation, AnswerOf(result));
        }
        finally
        {
            folder?.Delete(recursive: true);
        }
    }

    private static async Task<LoadResult> MeasureAsync(
        Invocation invocation,
        LoadDriver driver,
        int? rate,
        TimeSpan duration
    )
    {
        invocation.Terminal.Say("note", "Warming up, then measuring.");
        var warmUpTime = duration / 2 < s_longestWarmUp ? duration / 2 : s_longestWarmUp;
        var warmUp = await driver.RunAsync(rate, warmUpTime, invocation.Cancellation);
        if (rate is not null)
        {
            // A cold server may fall behind a fixed rate, so the warm-up's losses do not count.
            return await driver.RunAsync(rate, duration, invocation.Cancellation);
        }

        var measured = await driver.FindLimitAsync(duration, invocation.Cancellation);
        return measured with { Lost = measured.Lost + warmUp.Lost };
    }

    private static Answer AnswerOf(LoadResult result)
    {
        string[] columns = ["forecasts_per_second", "p50_ms", "p99_ms", "lost"];
        double[] figures = [result.PerSecond, result.MedianMilliseconds, result.TailMilliseconds, result.Lost];
        var json = new Struct { Fields = { columns.Zip(figures.Select(Value.ForNumber)).ToDictionary() } };
        var table = Table.OneRow(
            columns,
            result.PerSecond,
            result.MedianMilliseconds,
            result.TailMilliseconds,
            result.Lost
        );
        return new(table, json);
    }
}
