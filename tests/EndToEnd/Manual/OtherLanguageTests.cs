using System.Globalization;
using System.Text.RegularExpressions;
using Forecasting.Testing;

namespace Forecasting.EndToEnd.Tests.Manual;

public sealed partial class OtherLanguageTests(RunningServer server) : IClassFixture<RunningServer>
{
    [Fact]
    public async Task Python_trains_watches_and_minimizes_and_is_clean_under_ruff_and_mypy()
    {
        Array.ForEach(["python-grpc-tools-protoc", "ruff", "mypy"], program => Programs.Require(program));
        var output = await RunAsync("Python", "ruff check\nruff format --check\nmypy\n");

        AssertThreeForecasts(output);
        Assert.Contains("The lowest point is (1.000, 1.000)", output);
    }

    [Fact]
    public async Task TypeScript_trains_and_watches()
    {
        Array.ForEach(["npm", "protoc"], program => Programs.Require(program));
        AssertThreeForecasts(await RunAsync("TypeScript"));
    }

    [Fact]
    public async Task Go_trains_and_watches()
    {
        Array.ForEach(["go", "protoc", "protoc-gen-go", "protoc-gen-go-grpc"], program => Programs.Require(program));
        Assert.SkipUnless(
            Array.TrueForAll(
                ["google.golang.org/grpc/server.go", "github.com/golang/protobuf/proto/registry.go"],
                file => File.Exists($"/usr/share/gocode/src/{file}")
            ),
            "Needs Debian's Go packages for gRPC and protobuf 1.5."
        );
        AssertThreeForecasts(await RunAsync("Go"));
    }

    [Fact]
    public async Task Protoc_generates_java()
    {
        Programs.Require("protoc");
        Assert.Contains("forecasting/v1/Forecast.java", await RunAsync("Java"));
    }

    /// <summary>The example file's load ends at 04:00 UTC, and its nights lie between 550 and 750.</summary>
    internal static void AssertThreeForecasts(string output)
    {
        var lines = Printed().Matches(output);
        Assert.Equal(["04", "05", "06"], lines.Select(line => line.Groups[2].Value));
        Assert.All(lines, line =>
            Assert.InRange(int.Parse(line.Groups[1].Value, CultureInfo.InvariantCulture), 550, 750)
        );
    }

    [GeneratedRegex(@"auto forecasts (\d+) for 2025-06-30T(\d\d)")]
    private static partial Regex Printed();

    private async Task<string> RunAsync(string language, string then = "")
    {
        using var shell = new Shell(server.GrpcAddress.Port);
        return await shell.RunAsync(Shell.Commands("docs/guides/other-languages.md", language) + then);
    }
}
