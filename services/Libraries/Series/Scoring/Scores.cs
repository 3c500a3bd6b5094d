using Forecasting.Series.Forecasts;

namespace Forecasting.Series.Scoring;

/// <summary>One forecast value beside what happened.</summary>
/// <param name="Actual">What happened.</param>
/// <param name="Forecast">The point estimate.</param>
/// <param name="Quantiles">One value per level, or none for a forecast without bands.</param>
/// <param name="NaiveError">The naive forecast's mean absolute error in the history, or NaN.</param>
public readonly record struct Outcome(
    double Actual,
    double Forecast,
    ReadOnlyMemory<double> Quantiles,
    double NaiveError = double.NaN
);

/// <summary>How close forecasts and their quantiles came.</summary>
public sealed record Scores(Accuracy Accuracy)
{
    /// <summary>Mean pinball loss over the levels, as a percentage of the mean absolute actual.</summary>
    public double? PinballPercent { get; init; }

    /// <summary>The share of actuals inside the outermost two quantiles.</summary>
    public double? CoveragePercent { get; init; }

    /// <summary>Mean absolute error, scaled by the naive forecast's.</summary>
    public double? Mase { get; init; }

    /// <summary>Scores the outcomes, or returns null when there is none.</summary>
    public static Scores? Of(IReadOnlyCollection<Outcome> outcomes, QuantileLevels levels)
    {
        if (Accuracy.Of(outcomes.Select(outcome => (outcome.Actual, outcome.Forecast))) is not { } accuracy)
        {
            return null;
        }

        double loss = 0;
        double size = 0;
        double scaled = 0;
        int banded = 0;
        int inside = 0;
        int scalable = 0;
        foreach (var (actual, forecast, band, naiveError) in outcomes)
        {
            if (naiveError > 0)
            {
                scaled += Math.Abs(actual - forecast) / naiveError;
                scalable++;
            }

            if (band.Span is [var low, ..] quantiles)
            {
                for (var q = 0; q < quantiles.Length; q++)
                {
                    loss += Accuracy.Pinball(actual, quantiles[q], levels[q]) / quantiles.Length;
                }

                size += Math.Abs(actual);
                inside += actual >= low && actual <= quantiles[^1] ? 1 : 0;
                banded++;
            }
        }

        return new(accuracy)
        {
            PinballPercent = size > 0 ? 100 * loss / size : null,
            CoveragePercent = banded > 0 && levels.Count > 1 ? 100.0 * inside / banded : null,
            Mase = scalable > 0 ? scaled / scalable : null,
        };
    }
}
