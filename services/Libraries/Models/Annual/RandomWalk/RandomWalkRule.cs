using Forecasting.Models.Saved;
using Google.Protobuf;

namespace Forecasting.Models.Annual.RandomWalk;

/// <summary>The last value, plus a fixed increase for every year ahead.</summary>
internal sealed class RandomWalkRule(SavedRandomWalk saved) : IAnnualRule
{
    /// <summary>The rule of a constant series.</summary>
    public static RandomWalkRule Still { get; } = new(new());

    public double[] FittedValues(double[] load) => [double.NaN, .. load[..^1].Select(before => before + saved.Drift)];

    public IReadOnlyList<YearDistribution> Forecast(double[] load, int horizon) =>
        [
            .. Enumerable
                .Range(1, horizon)
                .Select(h => new YearDistribution(
                    load[^1] + (h * saved.Drift),
                    Math.Sqrt((h * saved.Variance) + (h * h * saved.DriftVariance))
                )),
        ];

    public byte[] Save() => saved.ToByteArray();
}
