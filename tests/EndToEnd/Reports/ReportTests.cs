using System.Security.Cryptography;
using System.Text.Json.Nodes;
using Forecasting.EndToEnd.Tests.Commands;
using Forecasting.Testing;

namespace Forecasting.EndToEnd.Tests.Reports;

public sealed class ReportTests : IDisposable
{
    private const string Hourly = "examples/synthetic-hourly.csv --timezone America/Toronto --holidays CA-ON";

    // Opens each report in a frame as wide as a phone, and then as a desktop, and leaves what the browser made of them
    // as the page's text.
    private const string Probe = """
        <script>
        const all = (parent, selector) => [...parent.querySelectorAll(selector)];
        const isDrawn = chart =>
          all(chart, '.narrow :is(polyline, polygon, ellipse)').some(mark => mark.getBoundingClientRect().height > 2);

        function isClipped(text) {
          const own = text.getBoundingClientRect();
          const frame = text.ownerSVGElement.getBoundingClientRect();
          return own.left < frame.left - 1 || own.right > frame.right + 1;
        }

        function inspect(frame) {
          const page = frame.contentDocument;
          const captions = all(page, '.chart').filter(isDrawn).map(chart => chart.querySelector('figcaption'));
          const onPhone = {
            charts: captions.map(caption => caption.textContent).join('|'),
            clipped: all(page, 'svg text').filter(isClipped).map(text => text.textContent).join('|'),
            figures: all(page, '.chart').length,
            scripts: page.scripts.length,
            overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
          };
          frame.width = 1000;
          return { ...onPhone, cut: all(page, '.scroll').filter(box => box.scrollWidth > box.clientWidth).length };
        }

        onload = () => document.body.textContent = JSON.stringify(all(document, 'iframe').map(inspect));
        </script>
        """;

    private readonly ScratchFolder _folder = new();

    [Fact]
    public async Task A_browser_draws_every_reports_charts_within_a_phones_width_and_logs_nothing()
    {
        var chromium = Programs.Require("chromium");
        (string Command, string[] Charts)[] reports =
        [
            (
                $"annual {await HostileFileAsync()} --method linear --set optimizer=cuckoo",
                ["past and forecast", "Actual less fitted", "best cost"]
            ),
            (
                $"hourly {Hourly}",
                ["The last week and the forecast", "peak hour", "What moves the forecast", "Load against temperature"]
            ),
            ($"holidays {Hourly} --method last-year", ["the holidays"]),
            (
                $"backtest hourly {Hourly} --method seasonal-naive --method vanilla --from 2025-06-23",
                ["hours ahead", "hour of the day", "Calibration", "hours scored"]
            ),
            (
                "backtest annual examples/kuwait-annual-peak.csv --holdout 5 --method drift",
                ["years ahead", "Calibration", "first origin"]
            ),
            ("diagnose examples/tehran-annual-peak.csv", ["History", "(ACF)", "(PACF)"]),
            ($"diagnose {Hourly}", ["The typical day", "Load against temperature", "(ACF)", "expected"]),
        ];
        foreach (var (index, report) in reports.Index())
        {
            await RunAsync($"{report.Command} --report {_folder[$"{index}.html"]}");
        }

        await File.WriteAllTextAsync(
            _folder["probe.html"],
            Probe + string.Concat(reports.Select((_, index) => $"<iframe width=360 src={index}.html></iframe>"))
        );
        var page = await Programs.RunAsync(
            chromium,
            [
                .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--allow-file-access-from-files",
                $"--user-data-dir={_folder["profile"]}",
                "--enable-logging",
                $"--log-file={_folder["browser.log"]}",
                "--dump-dom",
                $"file://{_folder["probe.html"]}",
            ]
        );

        var seen = JsonNode.Parse(page.Split("<body>")[1].Split("</body>")[0])!.AsArray();
        Assert.Equal(reports.Length, seen.Count);
        Assert.All(reports.Zip(seen), pair =>
        {
            var charts = $"{pair.Second!["charts"]}";
            Assert.Equal("", $"{pair.Second["clipped"]}");
            Assert.Equal(0, (int)pair.Second["cut"]!);
            Assert.All(pair.First.Charts, title => Assert.Contains(title, charts));
            Assert.Equal(
                ((int)pair.Second["figures"]!, 0, 0),
                (charts.Split('|').Length, (int)pair.Second["scripts"]!, (int)pair.Second["overflow"]!)
            );
        });
        Assert.DoesNotContain(await File.ReadAllLinesAsync(_folder["browser.log"]), line =>
            line.Contains(":CONSOLE", StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData(700, "2005-01-01 2007-01-01 2009-01-01")]
    [InlineData(1000, "2006-01-01 2009-01-01")]
    public void A_years_label_stands_at_its_first_day(double daysPerTick, string expected)
    {
        var axis = new Cli.Reports.CalendarAxis(daysPerTick)
        {
            Minimum = Cli.Reports.Chart.At(new DateTime(2003, 3, 1)),
            Maximum = Cli.Reports.Chart.At(new DateTime(2010, 6, 1)),
        };
        OxyPlot.SvgExporter.ExportToString(new OxyPlot.PlotModel { Axes = { axis } }, 400, 300, isDocument: false);
        axis.GetTickValues(out var ticks, out _, out _);

        Assert.Equal(expected, string.Join(' ', ticks.Select(tick => $"{axis.ConvertToDateTime(tick):yyyy-MM-dd}")));
    }

    [Fact]
    public async Task A_report_keeps_names_as_text_and_says_how_to_reproduce_it()
    {
        var file = await HostileFileAsync();
        await RunAsync($"annual {file} --method drift --unit <b> --report {_folder["report.html"]}");

        var page = await File.ReadAllTextAsync(_folder["report.html"]);
        Assert.Contains("&lt;script&gt;alert(1)&lt;/script&gt; is forecast at", page);
        Assert.DoesNotMatch("<script|<b>|src=|href=\"(?!data:)", page);
        Assert.Contains("not a weather-normalised 90/10 peak", page);
        Assert.Contains($"forecast annual {file} --method drift", page);
        Assert.Contains(Convert.ToHexStringLower(SHA256.HashData(await File.ReadAllBytesAsync(file))), page);
    }

    [Theory]
    [InlineData(
        "backtest annual examples/tehran-annual-peak.csv --method auto --method arima",
        "over 36 forecasts, from 2012 to 2019. The gap could be chance."
    )]
    [InlineData(
        "backtest annual examples/tehran-annual-peak.csv --method drift --method naive --holdout 1",
        "over 1 forecast, for 2019.",
        "The origins are too few"
    )]
    [InlineData(
        $"backtest hourly {Hourly} --method vanilla --from 2025-06-20 --to 2025-06-21 --horizon 3d",
        "from 20 June 2025 to 21 June 2025.",
        "Actual weather stood in"
    )]
    [InlineData(
        "diagnose examples/tehran-annual-peak.csv",
        "peak_mw has 24 years from 1996 to 2019, with none missing."
    )]
    public async Task A_reports_opening_says_what_its_answer_rests_on(string command, params string[] words)
    {
        await RunAsync($"{command} --report {_folder["report.html"]}");

        var opening = (await File.ReadAllTextAsync(_folder["report.html"])).Split("</header>")[0];
        Assert.All(words, phrase => Assert.Contains(phrase, opening));
    }

    [Fact]
    public async Task A_report_answers_for_every_series_and_charts_the_first_six()
    {
        await File.WriteAllLinesAsync(
            _folder["many.csv"],
            Enumerable
                .Range(1, 7)
                .SelectMany(_ => Enumerable.Range(2017, 3), (zone, year) => $"zone{zone},{year},{year - 2000}")
                .Prepend("series,year,load")
        );
        await RunAsync($"annual {_folder["many.csv"]} --method drift --horizon 1 --report {_folder["report.html"]}");

        var page = await File.ReadAllTextAsync(_folder["report.html"]);
        Assert.Contains("zone7 is forecast at 20.00", page);
        Assert.Contains("Forecast of zone6", page);
        Assert.DoesNotContain("Forecast of zone7", page);
    }

    [Theory]
    [InlineData($"hourly {Hourly} --method vanilla --format json")]
    [InlineData($"hourly {Hourly}")]
    [InlineData("backtest annual examples/kuwait-annual-peak.csv --method drift --format json")]
    public async Task Asking_for_a_report_does_not_change_the_result(string command) =>
        Assert.Equal(await RunAsync(command), await RunAsync($"{command} --report {_folder["report.html"]}"));

    [Theory]
    [InlineData("diagnose")]
    [InlineData("backtest hourly --method seasonal-naive --from 2023-01-01")]
    [InlineData("hourly --method seasonal-naive --horizon 14d")]
    public async Task A_report_on_twelve_years_of_hours_is_under_3_MB(string command)
    {
        var noise = new Random(1);
        var rows = Enumerable
            .Range(0, 12 * 8766)
            .Select(hour =>
            {
                var load = 900 + (200 * Math.Sin(hour * Math.PI / 12)) + noise.Next(20);
                var temperature = (10 * Math.Sin(hour / 1395.0)) + noise.NextDouble();
                return $"{new DateTime(2012, 1, 1).AddHours(hour):s}Z,{load},{temperature:0.00}";
            });
        await File.WriteAllLinesAsync(_folder["long.csv"], rows.Prepend("timestamp,load,temperature"));
        await RunAsync($"{command} {_folder["long.csv"]} --report {_folder["report.html"]}");

        Assert.InRange(new FileInfo(_folder["report.html"]).Length, 20_000, 3_000_000);
    }

    public void Dispose() => _folder.Dispose();

    private static async Task<Run> RunAsync(string command) => (await Run.LineAsync(command)).Succeeded();

    private async Task<string> HostileFileAsync()
    {
        var years = File.ReadLines(Repository.File("examples/kuwait-annual-peak.csv"))
            .Skip(1)
            .Select(row => $"<script>alert(1)</script>,{row}");
        await File.WriteAllLinesAsync(_folder["hostile.csv"], years.Prepend("series,year,load"));
        return _folder["hostile.csv"];
    }
}
