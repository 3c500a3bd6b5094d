using Forecasting.Cli.Forecasts;
using Forecasting.V1;

namespace Forecasting.Cli.Reports;

/// <summary>A forecast as a few lines of block characters: the history shaded, the forecast solid.</summary>
internal static class TerminalChart
{
    private const int Height = 6;

    /// <summary>With its labels, it fits 80 columns.</summary>
    private const int Width = 68;

    private const string Eighths = " ▁▂▃▄▅▆▇█";
    private const int Whole = 8;
    private const int Half = 4;

    /// <summary>The lines for a run of one series' years or hours, and otherwise none.</summary>
    public static IEnumerable<string> Of(PlanRun run)
    {
        if (run.Results.Forecasts is not [{ Task: not ForecastTask.Holidays } forecast])
        {
            return [];
        }

        List<double> ahead = [.. forecast.Years.Select(year => year.Load), .. forecast.Hours.Select(hour => hour.Load)];
        var past = Past(run, forecast).TakeLast(Math.Max(Width - ahead.Count, ahead.Count / 3)).ToList();
        var bars = FitToWidth([
            .. past.Select(load => new Bar(load, IsPast: true)),
            .. ahead.Select(load => new Bar(load, IsPast: false)),
        ]);
        var low = bars.Min(bar => bar.Load);
        var high = bars.Max(bar => bar.Load);
        var labels = Enumerable.Repeat("", Height).ToArray();
        labels[0] = Report.Amount(low, "");
        labels[^1] = Report.Amount(high, "");
        var margin = labels.Max(label => label.Length);

        var lines = new List<string>();
        for (var row = Height - 1; row >= 0; row--)
        {
            var cells = string.Concat(bars.Select(bar => Cell(bar, row, low, high)));
            lines.Add($"{labels[row].PadLeft(margin)} │{cells}".TrimEnd());
        }

        var steps = forecast.Task == ForecastTask.Annual ? "years" : "hours";
        lines.Add($"{new string(' ', margin)}  ░ the last {past.Count} {steps}   █ the {ahead.Count} forecast");
        return lines;
    }

    private static IEnumerable<double> Past(PlanRun run, Forecast forecast)
    {
        var parts = run.Read.Parts.Where(part => part.Series.Id == forecast.SeriesId).ToList();
        var years = parts
            .SelectMany(part => part.Years)
            .Where(year => year.HasLoad && year.Year < forecast.Years[0].Year);
        var readings = parts
            .SelectMany(part => part.Readings)
            .Where(reading => reading.HasLoad && reading.StartTime < forecast.OriginTime);
        return years.Select(year => year.Load).Concat(readings.Select(reading => reading.Load));
    }

    /// <summary>Doubles bars that are few, and keeps the highest of each run where they are many.</summary>
    private static List<Bar> FitToWidth(List<Bar> bars)
    {
        if (bars.Count <= Width / 2)
        {
            return [.. bars.SelectMany(bar => new[] { bar, bar })];
        }

        var barsPerColumn = (bars.Count + Width - 1) / Width;
        return [.. bars.Chunk(barsPerColumn).Select(run => run.MaxBy(bar => bar.Load))];
    }

    private static char Cell(Bar bar, int row, double low, double high)
    {
        // The lowest bar is half a row high, so that it shows.
        var share = high > low ? (bar.Load - low) / (high - low) : 0;
        var eighths = Half + (int)Math.Round(share * ((Height * Whole) - Half));
        var inRow = Math.Clamp(eighths - (row * Whole), 0, Whole);
        if (bar.IsPast)
        {
            return inRow >= Half ? '░' : ' ';
        }

        return Eighths[inRow];
    }

    private readonly record struct Bar(double Load, bool IsPast);
}
