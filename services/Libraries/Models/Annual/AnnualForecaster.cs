using Forecasting.Models.Methods;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Problems;
using Forecasting.Series.Scoring;

namespace Forecasting.Models.Annual;

/// <summary>
/// Drives any annual method, adding what they all need: gaps, short and constant series, scores, tests and doubts.
/// </summary>
public static class AnnualForecaster
{
    /// <summary>Fewer equal years than this are a short series, not a constant one.</summary>
    private const int FewestConstantYears = 3;

    /// <summary>Beyond this size, sums of squares overflow.</summary>
    private const double LargestLoad = 1e100;

    /// <summary>A value this many times the largest known one has run away.</summary>
    private const double RunawayFactor = 1e12;

    /// <summary>Residuals under this share of the largest load are rounding.</summary>
    private const double Rounding = 1e-9;

    /// <exception cref="ForecastingException">A setting is invalid, or the series does not suit the method.</exception>
    public static Fitted<IAnnualModel> Fit(IAnnualMethod method, AnnualSeries history, FitContext context)
    {
        context.Cancellation.ThrowIfCancellationRequested();
        var needed = method.YearsNeeded(context.Settings);
        history = Checked(history);
        var known = history.Load.Where(double.IsFinite).ToArray();
        var constant = known.Length >= Math.Min(needed, FewestConstantYears) && known.Min() == known.Max();
        if (known.Length < needed && !constant)
        {
            throw new ForecastingException(
                Codes.SeriesTooShort,
                $"The method {method.Name} needs at least {needed} years, and the series '{history.Info.Id}' "
                    + $"has {known.Length}. Add years, or choose a simpler method."
            );
        }

        var load = Years.Interpolate(history.Load);
        var fit = constant ? null : method.Fit(load, context);
        var model = new AnnualModel(fit?.Model, history, history.LastYear);
        var report = WithScores(fit?.Report ?? ConstantReport(load[0]), model, load, context.Statistics);
        context.Progress(1);
        return new(
            model,
            report with
            {
                Findings =
                [
                    .. Years.Gaps(history, history.FirstYear),
                    .. IgnoredInputs(history.Info),
                    .. report.Findings,
                ],
            }
        );
    }

    /// <summary>Reads what a model of this method saved.</summary>
    public static IAnnualModel Load(IAnnualMethod method, ReadOnlySpan<byte> saved) => AnnualModel.Load(method, saved);

    /// <summary>Takes in later years, and corrections of earlier ones, keeping the fitted coefficients.</summary>
    public static IAnnualModel Observe(IAnnualModel model, AnnualSeries known)
    {
        var history = model.History;
        var load = Enumerable
            .Range(history.FirstYear, Math.Max(history.LastYear, known.LastYear) - history.FirstYear + 1)
            .Select(year => double.IsFinite(known[year]) ? known[year] : history[year]);
        return (AnnualModel)model with { History = Checked(history with { Load = [.. load] }) };
    }

    /// <summary>
    /// Forecasts the years after the last known one. Quantiles are in order, and every value is finite.
    /// </summary>
    public static AnnualForecast Forecast(IAnnualModel model, int horizon, QuantileLevels levels)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(horizon, 1);
        var history = model.History;
        var load = Years.Interpolate(history.Load);
        List<Finding> findings =
        [
            .. Years.Gaps(history, ((AnnualModel)model).FittedThrough),
            .. LevelBreaks.Describe(load, history.LastYear),
        ];
        var distributions = Distributions(model, horizon, findings);
        var ceiling = RunawayFactor * load.Max(Math.Abs);
        var years = distributions
            .Select((year, index) => new YearForecast(history.LastYear + index + 1, year.Load, Quantiles(year)))
            .ToList();
        if (Plausibility.Flag(load, [.. years.Select(year => year.Load)], history.LastYear) is { } warning)
        {
            findings.Add(warning);
        }

        return new(years, findings) { GrowthPercent = GrowthPercent(load[^1], years[^1].Load, horizon) };

        double[] Quantiles(YearDistribution year) =>
            [.. levels.Values.Select(level => Math.Clamp(year.Quantile(level), -ceiling, ceiling)).Order()];
    }

    /// <summary>The rule's distribution of each year. From where it runs away, a year repeats the one before.</summary>
    internal static List<YearDistribution> Distributions(IAnnualModel model, int horizon, List<Finding> findings)
    {
        var load = Years.Interpolate(model.History.Load);
        var ceiling = RunawayFactor * load.Max(Math.Abs);
        var years = model
            .Rule.Forecast(load, horizon)
            .TakeWhile(year => Math.Abs(year.Load) <= ceiling && double.IsFinite(year.Scale))
            .ToList();
        if (years.Count < horizon)
        {
            int[] held = [.. Enumerable.Range(model.History.LastYear + years.Count + 1, horizon - years.Count)];
            var message =
                $"The model runs away from {held[0]} on, so those years repeat the one before. "
                + "Shorten the horizon, or choose another method.";
            findings.Add(Finding.Warning(Codes.ForecastDiverged, message) with { Years = held });
            years.AddRange(Enumerable.Repeat(years.LastOrDefault(new YearDistribution(load[^1], 0)), held.Length));
        }

        return years;
    }

    /// <summary>The compound yearly growth from one load to another, where both are positive.</summary>
    internal static double? GrowthPercent(double from, double to, int years)
    {
        var growth = 100 * (Math.Pow(to / from, 1.0 / years) - 1);
        return from > 0 && to > 0 && double.IsFinite(growth) ? growth : null;
    }

    /// <summary>Whether a fit's errors are only rounding, which is not worth testing.</summary>
    internal static bool IsExact(double[] values, IEnumerable<double> errors) =>
        errors.Select(Math.Abs).DefaultIfEmpty().Max() <= Rounding * values.Max(Math.Abs);

    private static AnnualSeries Checked(AnnualSeries series)
    {
        var huge = Array.FindIndex(series.Load, load => Math.Abs(load) > LargestLoad);
        return huge < 0
            ? Years.Trim(series)
            : throw new ForecastingException(
                Codes.ValueTooLarge,
                $"The value for {series.FirstYear + huge} is beyond {LargestLoad}. Correct it, or use a larger unit."
            );
    }

    private static IEnumerable<Finding> IgnoredInputs(SeriesInfo info) =>
        info.Abnormal.Count == 0
            ? []
            :
            [
                Finding.Warning(
                    Codes.AbnormalYearsKept,
                    "Annual methods fit every year, even one with an abnormal period. "
                        + "To leave a year out, leave its load empty."
                ),
            ];

    private static ModelReport ConstantReport(double value) =>
        new()
        {
            Formula = $"y(t) = {Notation.Show(value)}",
            Findings =
            [
                Finding.Warning(
                    Codes.ConstantSeries,
                    $"Every known year is {Notation.Show(value)}, so that is the forecast, with no spread. "
                        + "Check that this is the right column."
                ),
            ],
        };

    private static ModelReport WithScores(ModelReport report, AnnualModel model, double[] load, IStatistics statistics)
    {
        var fitted = model
            .Rule.FittedValues(load)
            .Select(
                (value, index) =>
                    (Year: model.History.FirstYear + index, Actual: model.History.Load[index], Fitted: value)
            )
            .Where(year => double.IsFinite(year.Actual) && double.IsFinite(year.Fitted))
            .ToList();
        var residuals = model
            .Rule.Residuals(load)
            .Where((residual, index) => double.IsFinite(residual) && double.IsFinite(model.History.Load[index]))
            .ToArray();
        var tests =
            residuals.Length > 0 && !IsExact(load, fitted.Select(year => year.Actual - year.Fitted))
                ? statistics
                    .Residuals(residuals, model.Rule.AutocorrelationTerms)
                    .Select(test => test with { Name = $"{test.Name} of the residuals" })
                : [];
        return report with
        {
            Fitted = fitted,
            InSample = Accuracy.Of(fitted.Select(year => (year.Actual, year.Fitted))),
            Tests = [.. report.Tests, .. tests],
        };
    }
}
