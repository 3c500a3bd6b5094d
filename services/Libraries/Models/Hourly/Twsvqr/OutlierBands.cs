using Forecasting.Series;
using NodaTime;

namespace Forecasting.Models;

/// <summary>One reading between, or outside, the two quantile curves.</summary>
public sealed record OutlierBand(Instant Start, double Load, double Low, double High, bool IsOutside);

/// <summary>The outlier bands of Najibi et al. (2022): TWSVQR at 5% and 95%, for each clock hour of the last 50 days.</summary>
public static class OutlierBands
{
    public const int Days = 50;

    private const double Tail = 0.05;

    /// <summary>The curves pass through some readings. One this near, as a share of its hour's range, is on the curve.</summary>
    private const double Tolerance = 0.01;

    /// <summary>The bands in time order. An hour has none if it or a lag is missing, or its clock hour has under 14 days.</summary>
    public static IReadOnlyList<OutlierBand> Of(HourlySeries series)
    {
        var window = HourlyWindow.Of(series.Slice(series.LoadCount - (2 * Features.Year) - ((Days + 1) * 24), series.LoadCount));
        var hours = TrainingRows.LastDays(window, Days);
        var features = Features.Available(Features.Conditions, window, hours);
        var rows = hours.ToDictionary(t => t, t => Features.Row(features, window, t, standInWeeks: 0));
        return
        [
            .. hours.Where(t => double.IsFinite(window.Load[t]) && Array.TrueForAll(rows[t], double.IsFinite))
                .GroupBy(window.Hour)
                .Where(clockHour => clockHour.Count() >= TrainingRows.FewestDays)
                .SelectMany(clockHour => Of(TrainingRows.Of(window, clockHour, t => rows[t]), clockHour.Select(window.TimeAt)))
                .OrderBy(band => band.Start),
        ];
    }

    private static IEnumerable<OutlierBand> Of(TrainingRows table, IEnumerable<Instant> starts)
    {
        var (lower, upper, margin) = (Curve(Tail), Curve(1 - Tail), Tolerance * (table.Targets.Max() - table.Targets.Min()));
        return starts.Select((start, i) =>
        {
            var (a, b, load) = (lower.Predict(table.Rows[i]), upper.Predict(table.Rows[i]), table.Targets[i]);
            var (low, high) = (Math.Min(a, b), Math.Max(a, b));
            return new OutlierBand(start, load, low, high, load < low - margin || load > high + margin);
        });

        KernelRule Curve(double level) =>
            KernelRule.Fit(table, KernelRule.DefaultGamma, (matrix, targets) => TwsvqrMethod.Solve(matrix, targets, KernelRule.DefaultCost, TwsvqrMethod.DefaultNu, level, default));
    }
}
