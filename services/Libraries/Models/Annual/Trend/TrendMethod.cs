using Forecasting.Models.Methods;
using Forecasting.Models.Saved;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Problems;

namespace Forecasting.Models.Annual.Trend;

/// <summary>
/// The tested trend curves of AlHajri, AlRashidi and EL-Naggar: Daniels' test, the fit, Durbin-Watson, and
/// Cochrane-Orcutt when it is needed.
/// </summary>
internal sealed class TrendMethod(string name, string shape, int degree, bool logarithmic = false) : IAnnualMethod
{
    private const string LeastSquares = "least-squares";
    private const int MostPasses = 10;
    private const double Significance = 0.05;

    /// <summary>How far a correction may move the curve from the last year, as a share of the series' range.</summary>
    private const double FarthestMiss = 0.25;

    public static TrendMethod Linear { get; } = new("linear", "a straight line", 1);

    public static TrendMethod Quadratic { get; } = new("quadratic", "a parabola", 2);

    public static TrendMethod Cubic { get; } = new("cubic", "a cubic curve", 3);

    public static TrendMethod Exponential { get; } =
        new("exponential", "a constant rate of growth", 1, logarithmic: true);

    public string Name => name;

    public string Summary => $"Extends {shape} fitted to the whole history, corrected for autocorrelation.";

    public IReadOnlyList<Setting> Settings { get; } =
    [
        new(
            "optimizer",
            LeastSquares,
            $"What finds the coefficients: {LeastSquares}, {string.Join(", ", IOptimizer.Algorithms)}."
        ),
        new(
            "correction",
            "auto",
            "auto applies Cochrane-Orcutt when Durbin-Watson finds autocorrelation; none never does."
        ),
        new(
            "carry-residual",
            "false",
            "Whether a corrected forecast starts from the last year's residual, and fades to the curve."
        ),
    ];

    public int YearsNeeded(MethodSettings settings)
    {
        Read(settings);
        return degree + 3;
    }

    public Fitted<IAnnualRule> Fit(double[] load, FitContext context)
    {
        if (logarithmic && load.Min() <= 0)
        {
            throw new ForecastingException(
                Codes.PositiveLoadNeeded,
                $"The method {name} fits logarithms, and this series goes down to "
                    + $"{Notation.Show(load.Min())}. Choose linear or auto."
            );
        }

        var (algorithm, corrects, carries) = Read(context.Settings);
        var values = logarithmic ? [.. load.Select(value => Math.Log(value))] : load;
        var trendTests = context.Statistics.Trend(load);
        List<TrendRegression> fits = [TrendRegression.Fit(values, degree, 0, algorithm, context)];
        var correlated = fits[0].DurbinWatson is { } first && first.Test.Statistic < first.LowerBound;
        var stopped = new List<Finding>();
        while (
            corrects
            && correlated
            && fits.Count <= MostPasses
            && fits[^1].AutocorrelationLeftIn(values) is > -1 and < 1 and var r
        )
        {
            // As r nears 1 the intercept's column vanishes, and the curve can end up anywhere.
            var refit = TrendRegression.Fit(values, degree, r, algorithm, context);
            if (
                Math.Abs(refit.Errors(values)[^1])
                > Math.Max(Math.Abs(fits[0].Errors(values)[^1]), FarthestMiss * (values.Max() - values.Min()))
            )
            {
                stopped.Add(
                    Finding.Warning(
                        Codes.CorrectionStopped,
                        $"A Cochrane-Orcutt pass with r = {r:F3} would take the curve far from the last known "
                            + "year, so it was not applied."
                    )
                );
                break;
            }

            fits.Add(refit);
            correlated = fits[^1].DurbinWatson is { } test && test.Test.Statistic <= test.UpperBound;
        }

        var fit = fits[^1];
        var rule = new TrendRule(
            new()
            {
                Coefficients = { fit.Coefficients },
                Logarithmic = logarithmic,
                Autocorrelation = fit.Autocorrelation,
                CarriesResidual = carries,
                StandardError = fit.StandardError,
                DegreesOfFreedom = fit.Freedom,
                InverseR = { fit.InverseR.ToRowMajorArray() },
            }
        );
        var afterCorrection =
            fits.Count > 1 && fit.DurbinWatson?.Test is { } last
                ? last with
                {
                    Name = $"{last.Name} after correction",
                }
                : null;
        return new(
            rule,
            new()
            {
                Formula = Formula([.. fit.Coefficients]),
                Parameters = [.. Parameters(fit, fits.Count - 1, algorithm)],
                Tests = [.. trendTests, .. new[] { fits[0].DurbinWatson?.Test, afterCorrection }.OfType<TestResult>()],
                Convergence = fit.Search?.Convergence ?? [],
                Findings = [.. Findings(trendTests, fit, correlated), .. stopped, .. Jump(load, rule)],
            }
        );
    }

    public IAnnualRule LoadRule(ReadOnlySpan<byte> saved) => new TrendRule(SavedTrend.Parser.ParseFrom(saved));

    private static (string? Algorithm, bool Corrects, bool Carries) Read(MethodSettings settings)
    {
        var algorithm = settings.Choice("optimizer", [LeastSquares, .. IOptimizer.Algorithms]);
        return (
            algorithm == LeastSquares ? null : algorithm,
            settings.Choice("correction", "auto", "none") == "auto",
            settings.Flag("carry-residual")
        );
    }

    private static IEnumerable<Finding> Findings(
        IReadOnlyList<TestResult> trendTests,
        TrendRegression fit,
        bool correlated
    )
    {
        if (trendTests.Any(test => test.PValue >= Significance))
        {
            yield return Finding.Warning(
                Codes.NoTrend,
                "Daniels' test finds no trend in this series, so extending one is hard to defend. Compare with naive."
            );
        }

        if (fit.Autocorrelation != 0)
        {
            yield return Finding.Info(
                Codes.AutocorrelationCorrected,
                "The residuals ran in streaks, so the curve was refitted by Cochrane-Orcutt with r = "
                    + $"{fit.Autocorrelation:F3}."
            );
        }

        if (correlated)
        {
            yield return Finding.Warning(
                Codes.AutocorrelationRemains,
                "The residuals may still run in streaks: the curve may have the wrong shape, and its "
                    + "intervals be too narrow."
            );
        }
    }

    /// <summary>
    /// A curve need not pass near the last year, which a reader of the forecast alone would take for a sudden change in
    /// load.
    /// </summary>
    private static IEnumerable<Finding> Jump(double[] load, TrendRule rule)
    {
        var next = rule.Forecast(load, 1)[0].Load;
        if (Math.Abs(rule.FittedValues(load)[^1] - load[^1]) > Years.Difference(load).Max(Math.Abs))
        {
            yield return Finding.Warning(
                Codes.CurveMissesLastYear,
                $"The curve misses the last known year, {Notation.Show(load[^1])}, by more than the series "
                    + $"ever moved in a year, and the forecast starts at {Notation.Show(next)}. "
                    + "Try another shape, or auto."
            );
        }
    }

    private string Formula(double[] beta) =>
        "y(t) = "
        + (
            logarithmic
                ? $"{Notation.Show(Math.Exp(beta[0]))}·{Notation.Show(Math.Exp(beta[1]))}^t"
                : Notation.Show(beta[0]) + string.Concat(beta.Skip(1).Zip(["·t", "·t²", "·t³"], Notation.Term))
        )
        + ", t = 1 in the first year";

    private IEnumerable<(string, string)> Parameters(TrendRegression fit, int passes, string? algorithm)
    {
        foreach (var (power, beta) in fit.Coefficients.Index())
        {
            yield return (
                $"{(logarithmic ? "ln " : "")}b{power}",
                $"{Notation.Show(beta)} ± {fit.StandardError * fit.InverseR.Row(power).L2Norm():G4}"
            );
        }

        yield return ("standard error", Notation.Show(fit.StandardError));
        if (passes > 0)
        {
            yield return (
                "Cochrane-Orcutt",
                $"r = {Notation.Show(fit.Autocorrelation)} after {passes} {(passes == 1 ? "pass" : "passes")}"
            );
        }

        if (algorithm is not null && fit.Search is { } search)
        {
            yield return ("search", Notation.Account(algorithm, search));
        }
    }
}
