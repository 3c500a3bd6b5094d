using System.CommandLine;
using Forecasting.Cli.Forecasts;
using Forecasting.Cli.Input;
using Forecasting.Cli.Output;
using Forecasting.Cli.Running;
using Forecasting.V1;

namespace Forecasting.Cli.Planning;

/// <summary>What an outlook's run gave.</summary>
/// <param name="Read">The series and the assumptions as they were read.</param>
/// <param name="Plan">What was asked.</param>
/// <param name="Results">The response, with the reader's findings first.</param>
internal sealed record OutlookRun(ReadResult Read, OutlookPlan Plan, Results Results)
{
    public IReadOnlyList<Finding> Findings => [.. Results.Findings, .. FitSummary.Findings(Results)];
}

/// <summary>A command that reads hourly load with temperature, and has Trainer simulate years from it.</summary>
internal abstract class OutlookCommandBase : CliCommand
{
    private readonly Option<string> _horizon;
    private readonly Option<string[]> _seasons;
    private readonly Option<int> _paths;
    private readonly Option<int> _seed;
    private readonly Option<string[]> _stored;
    private readonly OutputOptions _output;
    private readonly ServerOptions _server;

    protected OutlookCommandBase(bool isBacktest, string summary, string example)
        : base("outlook", summary, example)
    {
        _horizon = Flag<string>("--horizon", "YEARS", $"The years to forecast (default {(isBacktest ? 5 : 10)}).");
        _seasons = RepeatedFlag(
            "--season",
            "NAME=jun-sep",
            "A season to report (default: summer and winter). Repeat it."
        );
        Assumptions = new(this, isHourly: true, isBacktest);
        _paths = Flag<int>("--paths", "N", "The futures to simulate (default 500).");
        _seed = Flag<int>("--seed", "N", "The seed of every random choice (default 0).");
        _stored = RepeatedFlag("--series", "ID", "A series stored on --server, in place of a file.");
        _output = new(this);
        _server = new(this);
    }

    protected AssumptionOptions Assumptions { get; }

    /// <summary>A command adds these after its own flags, which the help then lists first.</summary>
    protected InputOptions Input { get; } =
        new(filesAreOptional: true)
        {
            KeepsAllWeather = true,
            UsesSun = true,
            SharesStations = true,
        };

    public sealed override async Task<int> RunAsync(Invocation invocation)
    {
        _output.Check(invocation);
        var stored = StoredSeries(invocation);
        var plan = new OutlookPlan
        {
            HorizonYears = ForecastFlags.Years(invocation.Value(_horizon)),
            Seasons = { (invocation.Value(_seasons) ?? []).Select(SeasonOf) },
            Paths = invocation.Value(_paths),
            Seed = invocation.Value(_seed),
            SkipScreening = !Input.Screens(invocation.Parsed),
            Assumptions = Assumptions.Given(invocation),
        };
        plan.Assumptions.Location = Input.Location(invocation.Parsed);
        Complete(invocation, plan);

        await using var connection = await _server.ConnectAsync(invocation);
        var client = connection.Client;
        var sideFiles = Assumptions.Files(invocation).ToList();
        var read =
            Input.HasFiles(invocation.Parsed) || sideFiles.Count > 0 || Input.HasHierarchy(invocation.Parsed)
                ? await Input.ReadAsync(
                    invocation.Parsed,
                    client,
                    Resolution.Unspecified,
                    screenLoad: false,
                    invocation.Cancellation,
                    sideFiles: sideFiles
                )
                : ReadResult.Empty;
        plan.Assumptions.MergeFrom(read.Assumptions);
        plan.Memberships.AddRange(read.Memberships);
        var hasSolar = plan.Assumptions.Additions.Any(addition => addition.Kind == Models.Planning.AdditionKinds.Solar);
        if (Input.FetchesWeather(invocation.Parsed) && !hasSolar)
        {
            // The location has served the feed, and would be reported as unused.
            plan.Assumptions.Location = null;
        }

        var request = new OutlookRequest
        {
            Plan = plan,
            SeriesIds = { stored },
            Data = { read.Stations, read.Parts },
        };
        Prepare(invocation, request);
        var (results, _) = await read.RunAsync(invocation, progress =>
            client.OutlookAsync(request, progress, invocation.Cancellation)
        );
        return await _output.WriteAsync(invocation, Present(invocation, new(read, plan, results)));
    }

    /// <summary>Checks the command's own flags, and adds them to the plan.</summary>
    protected abstract void Complete(Invocation invocation, OutlookPlan plan);

    /// <summary>Has a last say in the request, now that its series are known.</summary>
    protected virtual void Prepare(Invocation invocation, OutlookRequest request) { }

    protected abstract Answer Present(Invocation invocation, OutlookRun run);

    private static Season SeasonOf(string text)
    {
        if (text.Split('=', 2) is not [{ Length: > 0 } name, var months])
        {
            throw Invocation.Misuse($"--season {text} has no name. Write it as summer=jun-sep.");
        }

        var (first, last) = FlagValues.Season("--season", months);
        return new()
        {
            Name = name,
            FirstMonth = first,
            LastMonth = last,
        };
    }

    private string[] StoredSeries(Invocation invocation)
    {
        var stored = invocation.Value(_stored) ?? [];
        var hasFiles = Input.HasFiles(invocation.Parsed);
        if (stored.Length > 0 == hasFiles)
        {
            throw Invocation.Misuse("Give either a file of hourly load with temperature, or --series with --server.");
        }

        if (!hasFiles && _server.Server(invocation) is null)
        {
            throw Invocation.Misuse("--series names a stored series. Give --server too.");
        }

        if (!hasFiles && Input.DescribingFlag(invocation.Parsed) is { } flag)
        {
            throw Invocation.Misuse(
                $"{flag} goes with a file. A stored series is used as it is: change it with 'forecast series upload'."
            );
        }

        return stored;
    }
}
