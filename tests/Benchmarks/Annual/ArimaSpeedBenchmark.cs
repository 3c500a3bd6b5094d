using System.Globalization;
using Forecasting.Testing;
using Forecasting.Testing.Reference;

namespace Forecasting.Benchmarks.Annual;

/// <summary>
/// The processor time of automatic ARIMA, against statsforecast and R. Each forecasts ten held-out years of 41 series,
/// after warming up.
/// </summary>
internal sealed class ArimaSpeedBenchmark : IBenchmark
{
    private const int Horizon = 10;
    private const int Repeats = 10;

    private const string Python = """
        import sys, time, pandas
        from statsforecast.models import AutoARIMA
        histories = [rows.to_numpy()[:-10] for _, rows in pandas.read_csv(sys.argv[1]).groupby("series")["value"]]
        def timed(some):
            began = time.process_time()
            for history in some:
                AutoARIMA().forecast(history, 10)
            return 1000 * (time.process_time() - began) / len(some)
        timed(histories[:3])
        print(timed(histories))
        """;

    private const string R =
        "suppressMessages(library(forecast)); rows <- read.csv(commandArgs(TRUE)[1]); "
        + "histories <- lapply(split(rows$value, rows$series), head, -10); "
        + "timed <- function(some) 1000 * sum(system.time("
        + "for (history in some) forecast(auto.arima(history), 10))[1:2]) / length(some); "
        + "invisible(timed(histories[1:3])); cat(timed(histories))";

    public string Name => "arima-speed";

    public async Task Run()
    {
        var histories = AnnualTables
            .Countries()
            .Select(series => series.Before(series.LastYear + 1 - Horizon))
            .ToList();
        double Ours() =>
            Peers
                .CpuTime(() =>
                {
                    for (var repeat = 0; repeat < Repeats; repeat++)
                    {
                        histories.ForEach(history => AnnualTables.Fit("arima", history).Forecast(Horizon));
                    }
                })
                .TotalMilliseconds / (Repeats * histories.Count);

        Ours();
        var ours = Ours();
        var file = Repository.Data("annual.csv");
        (string Name, string? Output)[] peers =
        [
            ("statsforecast AutoARIMA", await Peers.Python("-c", Python, file)),
            ("R auto.arima", await Peers.R("-e", R, file)),
        ];
        Markdown.Table(
            ["Implementation", "CPU ms per series", "Ours as a share (goal: at most 0.20)"],
            [
                ["`arima`", $"{ours:F2}", ""],
                .. peers
                    .Where(peer => peer.Output is not null)
                    .Select(peer => (peer.Name, Time: double.Parse(peer.Output!, CultureInfo.InvariantCulture)))
                    .Select(peer => new[] { peer.Name, $"{peer.Time:F1}", $"{ours / peer.Time:F2}" }),
            ]
        );
    }
}
