using System.Diagnostics;
using System.Globalization;
using System.Text;
using Forecasting.Diagnostics.Intake;
using Forecasting.Diagnostics.Tables;
using Forecasting.Series.Calendars;
using Forecasting.Series.Problems;
using NodaTime;

namespace Forecasting.Benchmarks;

/// <summary>
/// Reading and screening ten synthetic series, against pandas reading the same file and parsing its times.
/// </summary>
internal sealed class IntakeBenchmark : IBenchmark
{
    private const string Zone = "America/Chicago";

    private const string Pandas = """
        import sys, time, pandas
        def run():
            start = time.process_time()
            frame = pandas.read_csv(sys.argv[1])
            pandas.to_datetime(frame.timestamp, format="ISO8601", utc=True)
            return time.process_time() - start
        print(min(run() for _ in range(3)))
        """;

    public string Name => "intake";

    public async Task Run()
    {
        var rows = new List<string[]>();
        foreach (var withOffsets in new[] { true, false })
        {
            var (file, tenth, path) = (
                Synthetic(1_000_000, withOffsets),
                Synthetic(100_000, withOffsets),
                Path.GetTempFileName()
            );
            await File.WriteAllBytesAsync(path, file);

            // A shared machine's speed drifts, so the three take turns and each keeps its best.
            var turns =
                new List<((double Seconds, double Bytes) Large, (double Seconds, double Bytes) Small, double Pandas)>();
            for (var turn = 0; turn < 4; turn++)
            {
                turns.Add(
                    (
                        Measure(file),
                        Measure(tenth),
                        await Peers.Python("-c", Pandas, path) is { } output
                            ? double.Parse(output, CultureInfo.InvariantCulture)
                            : double.NaN
                    )
                );
            }

            File.Delete(path);
            var (large, small, pandas) = (
                turns.Min(turn => turn.Large),
                turns.Min(turn => turn.Small),
                turns.Min(turn => turn.Pandas)
            );
            rows.Add([
                withOffsets ? "with offsets" : "local time",
                $"{large.Seconds:0.00} s",
                double.IsNaN(pandas) ? "skipped" : $"{pandas:0.00} s",
                double.IsNaN(pandas) ? "skipped" : $"{large.Seconds / pandas:0.00}",
                $"{large.Seconds / small.Seconds:0.0}",
                $"{large.Bytes / small.Bytes:0.0}",
            ]);
        }

        Markdown.Table(
            [
                "A million rows",
                "Read and screened",
                "pandas",
                "Ratio (at most 1)",
                "Time, over a tenth of the rows (at most 12)",
                "Bytes allocated, likewise",
            ],
            rows
        );
    }

    private static (double Seconds, double Bytes) Measure(byte[] file)
    {
        var (best, bytes) = (double.MaxValue, 0L);
        for (var run = 0; run < 3; run++)
        {
            GC.Collect();
            var before = GC.GetAllocatedBytesForCurrentThread();
            var time = Peers.CpuTime(() =>
            {
                var outcome = Reader.Read(
                    [SourceFile.Of("synthetic.csv", V1.FileRole.Load, file)],
                    new() { TimeZone = Zone },
                    Limits.Default,
                    default
                );
                Trace.Assert(outcome.Series.Count == 10);
            });
            (best, bytes) = (Math.Min(best, time.TotalSeconds), GC.GetAllocatedBytesForCurrentThread() - before);
        }

        return (best, bytes);
    }

    private static byte[] Synthetic(int rows, bool withOffsets)
    {
        var (text, random, zone) = (new StringBuilder("series,timestamp,load\n"), new Random(1), Zones.Parse(Zone));
        for (var hour = 0; hour < rows / 10; hour++)
        {
            var time = (Instant.FromUtc(2010, 1, 1, 6, 0) + Duration.FromHours(hour)).InZone(zone).ToDateTimeOffset();
            var stamp = time.ToString(
                withOffsets ? "yyyy-MM-dd'T'HH:mm:sszzz" : "yyyy-MM-dd HH:mm:ss",
                CultureInfo.InvariantCulture
            );
            for (var series = 1; series <= 10; series++)
            {
                text.Append(
                    CultureInfo.InvariantCulture,
                    $"zone {series},{stamp},{series * (DailyShape(time.Hour) + (20 * random.NextDouble())):0.0}\n"
                );
            }
        }

        return Encoding.UTF8.GetBytes(text.ToString());
    }

    private static double DailyShape(int hour) => 1000 - (200 * Math.Cos(hour * Math.PI / 12));
}
