using Forecasting.Models.Methods;
using Forecasting.Models.Saved;
using Forecasting.Series.Data;

namespace Forecasting.Models.Annual.RandomWalk;

/// <summary>The baselines <c>naive</c> and <c>drift</c>.</summary>
internal sealed class RandomWalkMethod(string name, string summary, bool drifts) : IAnnualMethod
{
    public static RandomWalkMethod Naive { get; } = new("naive", "Repeats the last known year.", drifts: false);

    public static RandomWalkMethod Drift { get; } =
        new("drift", "Adds the mean yearly increase of the whole history to the last known year.", drifts: true);

    public string Name => name;

    public string Summary => summary;

    public IReadOnlyList<Setting> Settings => [];

    public int YearsNeeded(MethodSettings settings) => drifts ? 3 : 2;

    public Fitted<IAnnualRule> Fit(double[] load, FitContext context)
    {
        var changes = Years.Difference(load);
        var drift = drifts ? changes.Average() : 0;
        var variance = changes.Sum(change => Math.Pow(change - drift, 2)) / (changes.Length - (drifts ? 1 : 0));
        var rule = new RandomWalkRule(
            new()
            {
                Drift = drift,
                Variance = variance,
                DriftVariance = drifts ? variance / changes.Length : 0,
            }
        );
        return new(
            rule,
            new()
            {
                Formula = "y(t) = y(t-1)" + (drifts ? Notation.Term(drift, "") : ""),
                Parameters = drifts ? [("drift", Notation.Show(drift))] : [],
            }
        );
    }

    public IAnnualRule LoadRule(ReadOnlySpan<byte> saved) =>
        new RandomWalkRule(SavedRandomWalk.Parser.ParseFrom(saved));
}
