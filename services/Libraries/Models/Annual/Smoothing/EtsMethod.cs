using Forecasting.Models.Methods;
using Forecasting.Models.Saved;

namespace Forecasting.Models.Annual.Smoothing;

/// <summary>Exponential smoothing without seasons: the error and trend types of lowest AICc.</summary>
internal sealed class EtsMethod : IAnnualMethod
{
    public string Name => "ets";

    public string Summary => "Exponential smoothing of a level and a slope, which may be damped.";

    public IReadOnlyList<Setting> Settings { get; } =
    [new("trend", "auto", "none, additive, damped, or auto for the lowest AICc.")];

    /// <summary>AICc needs two values more than there are parameters, the variance included.</summary>
    public int YearsNeeded(MethodSettings settings) =>
        Trends(settings)[0] switch
        {
            SmoothingTrend.None => 5,
            SmoothingTrend.Additive => 7,
            _ => 8,
        };

    public Fitted<IAnnualRule> Fit(double[] load, FitContext context)
    {
        bool[] errorTypes = load.Min() > 0 ? [false, true] : [false];
        var fit = Trends(context.Settings)
            .SelectMany(
                _ => errorTypes,
                (trend, relative) => SmoothingFit.Of(load, trend, relative, context.Cancellation)
            )
            .MinBy(candidate => candidate.Aicc)!;
        var saved = fit.Saved;
        var (letter, slope) = fit.Trend switch
        {
            SmoothingTrend.None => ("N", ""),
            SmoothingTrend.Additive => ("A", " + h·slope(t)"),
            _ => ("Ad", " + (φ + … + φ^h)·slope(t)"),
        };
        (string Name, double Value)[] rates = [("alpha", saved.Alpha), ("beta", saved.Beta), ("phi", saved.Damping)];
        return new(
            new SmoothingRule(saved),
            new()
            {
                Formula = $"y(t+h) = level(t){slope}",
                Parameters =
                [
                    ("model", $"ETS({(saved.RelativeErrors ? "M" : "A")},{letter},N)"),
                    .. rates
                        .Where(rate => rate.Value is not (0 or 1))
                        .Select(rate => (rate.Name, Notation.Show(rate.Value))),
                    ("aicc", Notation.Show(fit.Aicc)),
                ],
            }
        );
    }

    public IAnnualRule LoadRule(ReadOnlySpan<byte> saved) => new SmoothingRule(SavedSmoothing.Parser.ParseFrom(saved));

    private static SmoothingTrend[] Trends(MethodSettings settings) =>
        Enum.TryParse<SmoothingTrend>(
            settings.Choice("trend", "auto", "none", "additive", "damped"),
            ignoreCase: true,
            out var trend
        )
            ? [trend]
            : Enum.GetValues<SmoothingTrend>();
}
