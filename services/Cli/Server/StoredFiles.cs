using Forecasting.Cli.Input;
using Forecasting.Cli.Running;
using Forecasting.Client;
using Forecasting.Hosting.Contracts;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using Forecasting.V1;

namespace Forecasting.Cli.Server;

/// <summary>
/// Reads a command's files and stores their series in Serving, unscreened, since Serving screens as it forecasts.
/// </summary>
internal static class StoredFiles
{
    public static System.CommandLine.Option<bool> UpdateFlag(CliCommand command) =>
        command.Flag<bool>(
            "--update",
            "",
            "Also give a series that exists the unit, holidays, stations and abnormal periods named here."
        );

    /// <param name="invocation">The command's run.</param>
    /// <param name="client">The server.</param>
    /// <param name="input">The files and how to read them.</param>
    /// <param name="wanted">The resolution to read them at.</param>
    /// <param name="id">A name for the files' one series, in place of its column's.</param>
    /// <param name="updates">Whether a series that exists takes on what the file and the flags say of it.</param>
    /// <param name="describe">Adds to the series' descriptions.</param>
    /// <returns>The series' ids, and the receipt with the reader's findings first.</returns>
    public static async Task<(List<string> Ids, Receipt Receipt)> UploadAsync(
        Invocation invocation,
        ForecastingClient client,
        InputOptions input,
        Resolution wanted,
        string? id,
        bool updates,
        Action<IEnumerable<V1.Series>>? describe = null
    )
    {
        var read = await ReadAsync(invocation, client, input, wanted, id);
        var ids = read.Parts.Select(part => part.Series.Id).Distinct().ToList();
        if (id is not null)
        {
            Rename(read, ids.Count, id);
            ids = [id];
        }

        // A series can refer only to stations that are there.
        var stations =
            read.Stations.Count > 0 ? await client.UploadSeriesAsync(read.Stations, invocation.Cancellation) : new();
        describe?.Invoke(read.Parts.Select(part => part.Series));
        foreach (var series in read.Parts.Select(part => part.Series).DistinctBy(series => series.Id))
        {
            if (await FindAsync(client, series.Id, invocation.Cancellation) is { } stored)
            {
                await ReconcileAsync(client, series, stored, updates, invocation.Cancellation);
            }
            else if (!input.HasFiles(invocation.Parsed))
            {
                throw Invocation.Misuse(
                    $"Weather alone can only be added to a stored series, and there is none called '{series.Id}'. "
                        + "Name one with --series."
                );
            }
        }

        var receipt = await client.UploadSeriesAsync(read.Parts, invocation.Cancellation);
        if (receipt is { RefusedCount: > 0, StoredCount: 0, UnchangedCount: 0 })
        {
            throw Invocation.Misuse($"Nothing was stored. {receipt.Findings.LastOrDefault()?.Message}");
        }

        var all = new Receipt { Findings = { read.Findings, stations.Findings } };
        all.MergeFrom(receipt);
        return (ids, all);
    }

    /// <summary>
    /// Reads the files at the step of the stored series that they add to, unless a flag gives another.
    /// </summary>
    private static async Task<ReadResult> ReadAsync(
        Invocation invocation,
        ForecastingClient client,
        InputOptions input,
        Resolution wanted,
        string? id
    )
    {
        var parsed = invocation.Parsed;
        var named = id is null ? null : await FindAsync(client, id, invocation.Cancellation);
        input.IsForStoring = true;
        input.SharesStations = input.HasFiles(parsed);
        input.StoredStepMinutes = named?.StepMinutes ?? 0;
        var read = await ReadOnceAsync();
        if (id is not null || input.StepMinutes(parsed) is not null || !input.CanReadAgain(parsed))
        {
            return read;
        }

        // Only now are the series' names known.
        var first = await FindAsync(client, read.Parts[0].Series.Id, invocation.Cancellation);
        input.StoredStepMinutes = first?.StepMinutes ?? 0;
        return input.StoredStepMinutes == 0 ? read : await ReadOnceAsync();

        Task<ReadResult> ReadOnceAsync() =>
            input.ReadAsync(
                parsed,
                client,
                wanted,
                screenLoad: wanted == Resolution.Year,
                invocation.Cancellation,
                named?.TimeZone
            );
    }

    private static void Rename(ReadResult read, int seriesCount, string id)
    {
        if (seriesCount != 1)
        {
            throw Invocation.Misuse(
                $"--series can name only one series, and the file has {seriesCount}. "
                    + "Leave it out, or choose one with --column load=NAME."
            );
        }

        foreach (var part in read.Parts)
        {
            part.Series.Id = id;
        }

        foreach (var finding in read.Findings.Where(finding => finding.SeriesId.Length > 0))
        {
            finding.SeriesId = id;
        }
    }

    private static async Task<V1.Series?> FindAsync(ForecastingClient client, string id, CancellationToken cancellation)
    {
        try
        {
            var status = await client.Serving.GetSeriesAsync(new() { SeriesId = id }, cancellationToken: cancellation);
            return status.Stored.Series;
        }
        catch (ForecastingRpcException absent) when (absent.Reason == Codes.SeriesNotFound)
        {
            return null;
        }
    }

    private static async Task ReconcileAsync(
        ForecastingClient client,
        V1.Series read,
        V1.Series stored,
        bool updates,
        CancellationToken cancellation
    )
    {
        // Local times that were read in another zone would overwrite other hours' readings.
        if (
            stored.Resolution != Resolution.Year
            && stored.Resolution == read.Resolution
            && stored.TimeZone != read.TimeZone
        )
        {
            throw Invocation.Misuse(
                $"The series '{stored.Id}' is in {stored.TimeZone}, and the file was read in {read.TimeZone}. "
                    + $"Add --timezone {stored.TimeZone}, or use another --series."
            );
        }

        if (stored.Resolution == read.Resolution && stored.StepMinutes != read.StepMinutes)
        {
            var step = Step.OfMinutes(stored.StepMinutes);
            throw Invocation.Misuse(
                $"The series '{stored.Id}' has steps of {step.InWords}. "
                    + $"Give --step {step.Minutes}m, or use another --series."
            );
        }

        if (updates)
        {
            await client.Serving.UpdateSeriesAsync(
                new() { Series = new(read.FilledFrom(stored)) { TimeZone = stored.TimeZone } },
                cancellationToken: cancellation
            );
        }
    }
}
