using Forecasting.Series.Forecasts;

namespace Forecasting.Series.Scoring;

/// <summary>How one method did in a backtest.</summary>
public sealed record MethodScores(string Method, Scores Scores)
{
    /// <summary>The same, broken down by series, lead, hour, month, day type or holiday.</summary>
    public IReadOnlyList<(string Dimension, string Label, Scores Scores)> Groups { get; init; } = [];

    /// <summary>The mean absolute percentage error of the daily peak's size, over whole days.</summary>
    public double? PeakErrorPercent { get; init; }

    public double? PeakTimingErrorHours { get; init; }

    /// <summary>How far its MAE lies below the baseline's, on the points that both forecast.</summary>
    public double? SkillPercent { get; init; }

    public TestResult? VersusBest { get; init; }

    /// <summary>For each quantile level, the share of actuals at or below it.</summary>
    public IReadOnlyList<double> ShareBelowQuantiles { get; init; } = [];
}
