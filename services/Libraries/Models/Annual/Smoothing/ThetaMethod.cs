using Forecasting.Models.Methods;
using Forecasting.Models.Saved;
using Google.Protobuf;

namespace Forecasting.Models.Annual.Smoothing;

/// <summary>
/// The Theta method, in its form as simple exponential smoothing plus half the slope of a straight trend.
/// </summary>
internal sealed class ThetaMethod : IAnnualMethod
{
    public string Name => "theta";

    public string Summary => "A smoothed level, plus half the slope of a straight trend.";

    public IReadOnlyList<Setting> Settings => [];

    public int YearsNeeded(MethodSettings settings) => 4;

    public Fitted<IAnnualRule> Fit(double[] load, FitContext context)
    {
        var smoothing = SmoothingFit.Of(load, SmoothingTrend.None, relativeErrors: false, context.Cancellation).Saved;
        var drift = MathNet.Numerics.Fit.Line([.. load.Select((_, t) => (double)t)], load).B / 2;
        return new(
            new Rule(new() { Smoothing = smoothing, Drift = drift }),
            new()
            {
                Formula = $"y(t+h) = level(t){Notation.Term(drift, "·(h - 1 + (1 - (1 - α)^t)/α)")}",
                Parameters = [("alpha", Notation.Show(smoothing.Alpha)), ("drift", Notation.Show(drift))],
            }
        );
    }

    public IAnnualRule LoadRule(ReadOnlySpan<byte> saved) => new Rule(SavedTheta.Parser.ParseFrom(saved));

    private sealed class Rule(SavedTheta saved) : IAnnualRule
    {
        private readonly SmoothingRule _level = new(saved.Smoothing);

        public double[] FittedValues(double[] load) =>
            [.. _level.FittedValues(load).Select((level, years) => level + (saved.Drift * Lag(years)))];

        public IReadOnlyList<YearDistribution> Forecast(double[] load, int horizon) =>
            [
                .. _level
                    .Forecast(load, horizon)
                    .Select(
                        (latest, later) =>
                            latest with
                            {
                                Load = latest.Load + (saved.Drift * (later + Lag(load.Length))),
                            }
                    ),
            ];

        public byte[] Save() => saved.ToByteArray();

        /// <summary>How far, in years, the level smoothed over so many years trails the next one.</summary>
        private double Lag(int years) => (1 - Math.Pow(1 - saved.Smoothing.Alpha, years)) / saved.Smoothing.Alpha;
    }
}
