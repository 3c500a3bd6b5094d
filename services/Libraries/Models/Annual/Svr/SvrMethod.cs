using Forecasting.Models.Annual.Arima;
using Forecasting.Models.Methods;
using Forecasting.Models.Saved;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Problems;

namespace Forecasting.Models.Annual.Svr;

/// <summary>
/// GA-SVR and ARIMA-GA-SVR, of Amjadian, Kazemzadeh and Amraee. They differ in who chooses the lags: the search, or an
/// ARIMA.
/// </summary>
internal sealed class SvrMethod(string name, string summary, bool lagsFromArima) : IAnnualMethod
{
    private const int MostSearchedLags = 6;

    /// <summary>Besides its lags, a fit needs the held-out years and four rows.</summary>
    private const int YearsBesidesLags = SvrTuner.HeldOutYears + 4;

    public static SvrMethod Plain { get; } =
        new(
            "ga-svr",
            "Support vector regression on the previous years, tuned by a genetic algorithm.",
            lagsFromArima: false
        );

    public static SvrMethod Hybrid { get; } =
        new("arima-ga-svr", "GA-SVR on as many previous years as an ARIMA of the series uses.", lagsFromArima: true);

    public string Name => name;

    public string Summary => summary;

    public IReadOnlyList<Setting> Settings { get; } =
        lagsFromArima
            ? [.. ArimaOptions.Settings, .. SvrOptions.Settings]
            :
            [
                new("lags", "auto", "The previous years that it reads, from 1 to 12; auto searches 1 to 6."),
                .. SvrOptions.Settings,
            ];

    public int YearsNeeded(MethodSettings settings)
    {
        SvrOptions.Read(settings);
        return lagsFromArima
            ? Math.Max(1 + YearsBesidesLags, ArimaOptions.Read(settings).YearsNeeded)
            : (GivenLags(settings) ?? 1) + YearsBesidesLags;
    }

    public Fitted<IAnnualRule> Fit(double[] load, FitContext context)
    {
        var options = SvrOptions.Read(context.Settings);
        var (report, fixedLags) = lagsFromArima ? AskArima(load, context) : (new(), GivenLags(context.Settings));
        var findings = new List<Finding>();
        var wanted = fixedLags ?? MostSearchedLags;
        var most = Math.Min(wanted, load.Length - YearsBesidesLags);
        if (most < wanted)
        {
            findings.Add(
                Finding.Info(
                    Codes.LagsCapped,
                    $"With {load.Length} years the SVR can read {most} of the previous years; {wanted} would "
                        + $"need {wanted + YearsBesidesLags}."
                )
            );
        }

        var tuner = new SvrTuner(load, options, context);
        var result = context.Optimizer.Minimize(
            options.Search(fixedLags is null ? 1 : most, most, context.Seed),
            tuner.Score
        );
        var choice = options.Decode(
            result.Best
                ?? throw new ForecastingException(
                    Codes.NoCandidateScored,
                    "Every SVR that was tried ran away on the held-out years. Try degree=1, or another method."
                )
        );
        var (rule, converged) = SvrRule.Fit(load, choice, context.Cancellation);
        rule.Calibrate(load);
        if (!converged)
        {
            findings.Add(
                Finding.Info(
                    Codes.SolverStoppedEarly,
                    "The SVR's solver reached its cap on iterations, so the coefficients are near the "
                        + "optimum but not on it."
                )
            );
        }

        return new(
            rule,
            report with
            {
                Formula = rule.Formula,
                Parameters =
                [
                    .. report.Parameters,
                    ("lags", $"{choice.Lags}"),
                    ("c", Notation.Show(choice.C)),
                    ("epsilon", Notation.Show(choice.Epsilon)),
                    options.IsGaussian
                        ? ("gamma", Notation.Show(choice.Kernel.Gamma))
                        : ("degree", $"{choice.Kernel.Degree}"),
                    ("held-out MAPE", $"{tuner.HeldOutError(choice):G4}%"),
                    ("search", Notation.Account(options.Algorithm, result)),
                ],
                Convergence = result.Convergence,
                Findings = findings,
            }
        );
    }

    public IAnnualRule LoadRule(ReadOnlySpan<byte> saved) => new SvrRule(SavedSvr.Parser.ParseFrom(saved));

    private static int? GivenLags(MethodSettings settings) =>
        settings.IsAuto("lags") ? null : settings.Whole("lags", 1, 12);

    private static (ModelReport Report, int? Lags) AskArima(double[] load, FitContext context)
    {
        var (fit, tests) = ArimaMethod.Choose(load, context);
        return (
            new() { Parameters = [("order", fit.Order.ToString())], Tests = tests },
            Math.Max(1, fit.Order.P + fit.Order.D)
        );
    }
}
