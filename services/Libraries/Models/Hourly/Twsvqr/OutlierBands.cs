using Forecasting.Models.Hourly.ClockHours;
using Forecasting.Models.Hourly.Svqr;
using Forecasting.Series.Data;
using NodaTime;
using static NodaTime.NodaConstants;

namespace Forecasting.Models.Hourly.Twsvqr;

/// <summary>One reading between, or outside, the two quantile curves.</summary>
public sealed record OutlierBand(Instant Start, double Load, double Low, double High)
{
    /// <summary>Whether it lies outside by more than rounding.</summary>
    public bool IsOutside => Math.Max(Low - Load, Load - High) > 1e-9 * Math.Abs(Load);
}

/// <summary>
/// The outlier bands of Najibi et al. (2022): TWSVQR at 5% and 95% for each clock hour, over the last 50 days.
/// </summary>
/// <remarks>
/// On so few rows an extreme quantile bends to pass through an outlier, so each reading is judged by curves fitted
/// without it.
/// </remarks>
public static class OutlierBands
{
    private const int DaysShown = 50;
    private const int DaysFitted = 150;
    private const int Folds = 3;
    private const double Tail = 0.05;

    /// <summary>
    /// The bands in time order. An hour has none if it or a lag is missing, or its clock hour has under 21 days.
    /// </summary>
    public static IReadOnlyList<OutlierBand> Of(HourlySeries series)
    {
        var window = HourlyWindow.Of(
            series.Slice(series.LoadCount - (2 * Features.Year) - ((DaysFitted + 1) * HoursPerDay), series.LoadCount)
        );
        var hours = TrainingRows.LastDays(window, DaysFitted);
        var features = Features.Available(Features.Conditions, window, hours);
        var rows = hours.ToDictionary(t => t, t => Features.Row(features, window, t, standInWeeks: 0));
        return
        [
            .. hours
                .Where(t => double.IsFinite(window.Load[t]) && Array.TrueForAll(rows[t], double.IsFinite))
                .GroupBy(window.Hour)
                .Where(clockHour => clockHour.Count() * (Folds - 1) / Folds >= TrainingRows.FewestDays)
                .SelectMany(clockHour =>
                    clockHour
                        .Index()
                        .GroupBy(day => day.Index % Folds, day => day.Item)
                        .SelectMany(fold => Judge(fold, clockHour.Except(fold)))
                )
                .OrderBy(band => band.Start),
        ];

        IEnumerable<OutlierBand> Judge(IEnumerable<int> judged, IEnumerable<int> others)
        {
            var table = TrainingRows.Of(window, others, t => rows[t]);
            var lower = Curve(table, Tail);
            var upper = Curve(table, 1 - Tail);
            return judged
                .Where(t => t >= window.Count - (DaysShown * HoursPerDay))
                .Select(t =>
                {
                    var a = lower.Predict(rows[t]);
                    var b = upper.Predict(rows[t]);
                    return new OutlierBand(window.TimeAt(t), window.Load[t], Math.Min(a, b), Math.Max(a, b));
                });
        }
    }

    private static KernelRule Curve(TrainingRows table, double level) =>
        KernelRule.Fit(table, KernelRule.DefaultGamma, (matrix, targets) =>
            TwsvqrMethod.Solve(matrix, targets, KernelRule.DefaultCost, TwsvqrMethod.DefaultNu, level, default)
        );
}
