using Forecasting.Models.Methods;
using Forecasting.Models.Saved;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Problems;

namespace Forecasting.Models.Annual.Arima;

/// <summary>
/// ARIMA, as in Amjadian, Kazemzadeh and Amraee, with the order chosen by tests and AICc where the paper reads it off
/// charts.
/// </summary>
internal sealed class ArimaMethod : IAnnualMethod
{
    private const int MostChosenTerms = 3;

    /// <summary>A root nearer the unit circle than this makes a fit unreliable.</summary>
    private const double SafeRootRadius = 1.01;

    private const double ScreeningTolerance = 1e-5;
    private const double FinalTolerance = 1e-13;

    /// <summary>Orders within this much AICc of the best are fitted closely before one is chosen.</summary>
    private const double AiccMargin = 2;

    public string Name => "arima";

    public string Summary => "Forecasts from past values and past shocks of the differenced series.";

    public IReadOnlyList<Setting> Settings => ArimaOptions.Settings;

    /// <summary>Chooses whatever the settings leave open, and fits it.</summary>
    public static (ArimaFit Fit, IReadOnlyList<TestResult> Tests) Choose(double[] load, FitContext context)
    {
        var options = ArimaOptions.Read(context.Settings);
        var (d, tests) = options.Order is { } given ? (given.D, []) : context.Statistics.Differencing(load);
        bool[] drifts = (d, options.Drift) switch
        {
            (2, _) => [false],
            (_, { } wanted) => [wanted],
            _ => [false, true],
        };
        var terms = Enumerable.Range(0, Math.Min(MostChosenTerms, load.Length / 3) + 1);
        var shapes = options.Order is { } order
            ? [order]
            : terms.SelectMany(_ => terms, (p, q) => new ArimaOrder(p, d, q, HasDrift: false));

        ArimaFit Fit(ArimaOrder order, double tolerance) =>
            ArimaFitter.Fit(load, order, conditional: false, tolerance, context.Cancellation);
        var screened = shapes
            .SelectMany(_ => drifts, (shape, drift) => shape with { HasDrift = drift })
            .Where(candidate => candidate.Coefficients + 3 <= load.Length - d)
            .Select(candidate => Fit(candidate, ScreeningTolerance))
            .OrderBy(fit => fit.Aicc);

        ArimaFit? best = null;
        foreach (var rough in screened.TakeWhile(fit => best is null || fit.Aicc < best.Aicc + AiccMargin))
        {
            var fit = Fit(rough.Order, FinalTolerance);
            var isAllowed = options.Order is not null || IsSafe(fit.Rule);
            if (isAllowed && (best is null || fit.Aicc < best.Aicc))
            {
                best = fit;
            }
        }

        // White noise has no roots and fits the fewest years allowed, so there is always a best.
        return (
            options.Conditional
                ? ArimaFitter.Fit(load, best!.Order, conditional: true, FinalTolerance, context.Cancellation)
                : best!,
            tests
        );
    }

    public int YearsNeeded(MethodSettings settings) => ArimaOptions.Read(settings).YearsNeeded;

    public Fitted<IAnnualRule> Fit(double[] load, FitContext context)
    {
        var options = ArimaOptions.Read(context.Settings);
        var (fit, tests) = Choose(load, context);
        var rule = fit.Rule;
        (string Name, double Value)[] figures =
        [
            .. rule.Ar.Select((value, i) => ($"ar{i + 1}", value)),
            .. rule.Ma.Select((value, j) => ($"ma{j + 1}", value)),
            .. fit.Order.HasDrift
                ? [(fit.Order.D == 0 ? "mean" : "drift", rule.Drift)]
                : Array.Empty<(string, double)>(),
            ("sigma2", rule.Variance),
            .. options.Conditional
                ? [("sse", fit.SquaredError)]
                : new[] { ("log-likelihood", fit.LogLikelihood), ("aicc", fit.Aicc) },
        ];
        var shocks = string.Concat(rule.Ma.Select((theta, j) => Notation.Term(theta, $"·a(t-{j + 1})")));
        return new(
            rule,
            new()
            {
                Formula = Notation.Recursion(rule.Drift * (1 - rule.Ar.Sum()), rule.WeightsOnLoad) + shocks,
                Parameters =
                [
                    ("order", fit.Order.ToString()),
                    .. figures.Select(figure => (figure.Name, Notation.Show(figure.Value))),
                ],
                Tests = tests,
                Findings = [.. Warnings(fit, options)],
            }
        );
    }

    public IAnnualRule LoadRule(ReadOnlySpan<byte> saved) => new ArimaRule(SavedArima.Parser.ParseFrom(saved));

    private static bool IsSafe(ArimaRule rule) =>
        Arma.HasRootsBeyond(SafeRootRadius, rule.Ar)
        && Arma.HasRootsBeyond(SafeRootRadius, rule.Ma.Select(theta => -theta));

    private static IEnumerable<Finding> Warnings(ArimaFit fit, ArimaOptions options)
    {
        if (!IsSafe(fit.Rule))
        {
            yield return Finding.Warning(
                Codes.RootNearUnitCircle,
                $"ARIMA{fit.Order} has a root on or near the unit circle, so its intervals are unreliable. "
                    + "Try another d, or fewer terms."
            );
        }

        if (options.Drift == true && !fit.Order.HasDrift)
        {
            yield return Finding.Info(
                Codes.DriftLeftOut,
                "The series had to be differenced twice, so the drift that was asked for is left out."
            );
        }
    }
}
