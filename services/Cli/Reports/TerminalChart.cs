using Forecasting.Cli.Forecasts;
using Forecasting.Hosting;
using Forecasting.V1;

namespace Forecasting.Cli.Reports;

/// <summary>A forecast as a few lines of block characters: the history shaded, the forecast solid.</summary>
internal static class TerminalChart
{
    private const int Height = 6;

    /// <summary>With its labels, it fits 80 columns.</summary>
    private const int Width = 68;

    private const string Eighths = " ▁▂▃▄▅▆▇█";

    /// <summary>The lines for a run of one series' years or hours, and otherwise none.</summary>
    public static IEnumerable<string> Of(PlanRun run)
    {
        if (run.Results.Forecasts is not [{ Task: not ForecastTask.Holidays } forecast])
        {
            return [];
        }

        List<double> ahead = [.. forecast.Years.Select(year => year.Load), .. forecast.Hours.Select(hour => hour.Load)];
        var parts = run.Read.Parts.Where(part => part.Series.Id == forecast.SeriesId).ToList();
        var past = parts
            .SelectMany(part => part.Years)
            .Where(year => year.HasLoad && year.Year < forecast.Years[0].Year)
            .Select(year => year.Load)
            .Concat(
                parts
                    .SelectMany(part => part.Readings)
                    .Where(reading => reading.HasLoad && reading.StartTime < forecast.OriginTime)
                    .Select(reading => reading.Load)
            )
            .TakeLast(Math.Max(Width - ahead.Count, ahead.Count / 3))
            .ToList();
        var (count, step) = (past.Count + ahead.Count, forecast.Task == ForecastTask.Annual ? "years" : "hours");
        var columns = past.Select(load => (Load: load, IsPast: true))
            .Concat(ahead.Select(load => (Load: load, IsPast: false)))
            .Chunk((count + Width - 1) / Width)
            .SelectMany(chunk => Enumerable.Repeat(chunk.MaxBy(one => one.Load), count <= Width / 2 ? 2 : 1))
            .ToList();
        var (low, high) = (columns.Min(column => column.Load), columns.Max(column => column.Load));
        var (top, bottom) = (Report.Amount(high, ""), Report.Amount(low, ""));
        var margin = Math.Max(top.Length, bottom.Length);
        return
        [
            .. Enumerable
                .Range(0, Height)
                .Reverse()
                .Select(row =>
                    $"{(row == Height - 1 ? top : row == 0 ? bottom : "").PadLeft(margin)} │{string.Concat(columns.Select(column => Cell(column.Load, column.IsPast, row)))}".TrimEnd()
                ),
            $"{new string(' ', margin)}  ░ the last {past.Count} {step}   █ the {ahead.Count} forecast",
        ];

        char Cell(double load, bool isPast, int row)
        {
            var filled =
                4 + (int)Math.Round((high > low ? (load - low) / (high - low) : 0) * ((Height * 8) - 4)) - (row * 8);
            return isPast
                ? filled >= 4
                    ? '░'
                    : ' '
                : Eighths[Math.Clamp(filled, 0, 8)];
        }
    }
}
