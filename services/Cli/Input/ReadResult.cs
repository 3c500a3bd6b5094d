using Forecasting.Cli.Output;
using Forecasting.Cli.Running;
using Forecasting.V1;

namespace Forecasting.Cli.Input;

/// <summary>What Diagnostics made of a command's files.</summary>
/// <param name="Parts">The series that could be read, ready to be sent on.</param>
/// <param name="Findings">Among them an error for each series that could not.</param>
/// <param name="Files">How each file was understood.</param>
/// <param name="Hashes">Each file's hash, as <c>sha256sum</c> gives it.</param>
internal sealed record ReadResult(
    List<SeriesData> Parts,
    List<Finding> Findings,
    List<FileAccount> Files,
    List<(string Name, string Sha256)> Hashes
)
{
    public static ReadResult Empty => new([], [], [], []);

    /// <summary>The parts of the weather stations that the series refer to.</summary>
    public List<SeriesData> Stations { get; init; } = [];

    /// <summary>How the files were asked to be read.</summary>
    public ReadOptions Options { get; init; } = new();

    /// <summary>The hierarchy among the files.</summary>
    public IReadOnlyList<Membership> Memberships { get; init; } = [];

    /// <summary>The same with a part, without readings, for each parent that was forecast and is in no file.</summary>
    public ReadResult WithParents(Results results)
    {
        var parents = results
            .Forecasts.ExceptBy(Parts.Select(part => part.Series.Id), forecast => forecast.SeriesId)
            .Select(forecast => new SeriesData
            {
                Series = new()
                {
                    Id = forecast.SeriesId,
                    Unit = forecast.Unit,
                    TimeZone = forecast.TimeZone,
                },
            });
        return this with { Parts = [.. Parts, .. parents] };
    }

    /// <summary>The drivers, additions and ratings among the files.</summary>
    public Assumptions Assumptions { get; init; } = new();

    /// <summary>
    /// Runs an operation on what was read, showing its progress. The reader's findings go before its own.
    /// </summary>
    public async Task<(Results Results, Operation Operation)> RunAsync(
        Invocation invocation,
        Func<IProgress<Operation>, Task<Results>> operation
    )
    {
        try
        {
            using var progress = new ProgressBar(invocation.Terminal);
            var results = await operation(progress);
            Finding[] findings = [.. Findings, .. results.Findings];
            results.Findings.Clear();
            results.Findings.AddRange(findings);
            return (results, progress.Latest);
        }
        catch (Grpc.Core.RpcException)
        {
            // What the reader assumed or left out is often why nothing could be forecast.
            FindingsView.Say(invocation.Terminal, Findings.Where(finding => finding.Severity > Severity.Info));
            throw;
        }
    }
}
