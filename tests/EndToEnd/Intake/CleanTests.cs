using System.Globalization;
using System.Text.Json;
using Forecasting.Cli.Running;
using Forecasting.EndToEnd.Tests.Commands;
using Forecasting.Testing;
using Forecasting.V1;
using Google.Protobuf;
using Grpc.Core;

namespace Forecasting.EndToEnd.Tests.Intake;

/// <summary>
/// The cases are synthetic loads in the layouts that operators publish, each with the series that must come out.
/// </summary>
public sealed class CleanTests
{
    private static readonly Case[] Known = JsonSerializer.Deserialize<Case[]>(
        File.ReadAllText(PathOf("cases.json")),
        JsonSerializerOptions.Web
    )!;

    public static TheoryData<string> Cases => [.. Known.Select(known => known.File)];

    [Theory]
    [MemberData(nameof(Cases))]
    public async Task A_file_is_read_as_its_publisher_meant(string file)
    {
        var known = Known.Single(candidate => candidate.File == file);

        var flags = known.Args.Select(word => word.EndsWith(".csv", StringComparison.Ordinal) ? PathOf(word) : word);
        var expectedFile = PathOf(Path.ChangeExtension(file, "expected.csv"));
        var expected = known.Exit == 0 ? Run.RowsOf(File.ReadAllText(expectedFile)) : [];

        var run = await Run.OfAsync(["clean", PathOf(file), .. flags]);

        Assert.True(known.Exit == run.Status, run.Errors);
        Assert.All(known.Says ?? [], words => Assert.Contains(words, run.Errors, StringComparison.Ordinal));
        var columns = expected.FirstOrDefault()?.Keys.ToList() ?? [];
        Assert.Equal(expected.Select(row => Cells(row, columns)), run.Rows.Select(row => Cells(row, columns)));
    }

    [Fact]
    public async Task A_name_that_would_run_as_a_formula_is_written_as_text_and_reads_back()
    {
        var path = Path.GetTempFileName();
        await File.WriteAllTextAsync(
            path,
            "series,year,load\n=1+1,2001,5\n=1+1,2002,\n=1+1,2003,0\n",
            TestContext.Current.CancellationToken
        );

        var first = (await Run.OfAsync(["clean", path])).Output;
        await File.WriteAllTextAsync(path, first, TestContext.Current.CancellationToken);
        var second = (await Run.OfAsync(["clean", path])).Output;
        File.Delete(path);

        Assert.Equal("series,year,load\n'=1+1,2001,5\n'=1+1,2002,\n'=1+1,2003,0\n", first);
        Assert.Equal(first, second);
    }

    [Theory]
    [InlineData("series", 2020)]
    [InlineData("Country", 2018)]
    public async Task Series_that_share_few_years_or_none_stay_apart(string header, int secondStart)
    {
        using var folder = new ScratchFolder();
        await File.WriteAllLinesAsync(
            folder["two.csv"],
            [
                $"{header},year,load",
                .. Enumerable.Range(2000, 20).Select(year => $"old,{year},{year}"),
                $"new,{secondStart},5",
                $"new,{secondStart + 1},6",
            ]
        );

        var run = await Run.OfAsync("clean", folder["two.csv"]);

        Assert.Equal([new("old", 20), new("new", 2)], run.Rows.CountBy(row => row["series"]));
    }

    [Fact]
    public async Task Diagnose_tests_an_annual_series_and_profiles_an_hourly_one()
    {
        Assert.Contains(
            ",test,KPSS",
            (await Run.OfAsync(["diagnose", Repository.File("examples/tehran-annual-peak.csv")])).Output,
            StringComparison.Ordinal
        );
        Assert.Contains(
            "load,completeness,missing,36,",
            (await Run.OfAsync(["diagnose", PathOf("stuck-meter.csv")])).Output,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public async Task Over_gRPC_zero_is_a_reading_unset_is_a_gap_and_NaN_is_refused_with_its_index()
    {
        await using var services = await EmbeddedServices.StartAsync();
        var diagnostics = services.Client.Diagnostics;
        var token = TestContext.Current.CancellationToken;
        var file = new FileChunk
        {
            Content = ByteString.CopyFromUtf8("time,load\n2024-01-01T00:00Z,0\n2024-01-01T02:00Z,4\n"),
        };

        var parts = (await diagnostics.ReadAsync(new() { Files = { file } }, cancellationToken: token)).Parts;
        var whole = (await diagnostics.DiagnoseAsync(new() { Parts = { parts } }, cancellationToken: token))
            .Diagnoses[0]
            .Completeness;
        Assert.Equal([true, false, true], parts[0].Readings.Select(reading => reading.HasLoad));
        Assert.Equal((1, 2), (whole.MissingCount, whole.Mean));

        parts[0].Readings[2].Load = double.NaN;
        var refusal = await Assert.ThrowsAnyAsync<RpcException>(async () =>
            await diagnostics.DiagnoseAsync(new() { Parts = { parts } }, cancellationToken: token)
        );
        Assert.Contains("readings[2].load", refusal.Status.Detail, StringComparison.Ordinal);
    }

    private static string PathOf(string file) => Repository.File($"tests/EndToEnd/Intake/Cases/{file}");

    /// <summary>Some of a row's cells, with numbers rounded so that their spelling does not matter.</summary>
    private static string Cells(Dictionary<string, string> row, List<string> columns)
    {
        var cells = columns.Select(column => row[column]);
        return string.Join(
            ',',
            cells.Select(cell =>
                double.TryParse(cell, CultureInfo.InvariantCulture, out var number) ? $"{number:F6}" : cell
            )
        );
    }

    private sealed record Case(string File, string[] Args, int Exit, string[]? Says);
}
