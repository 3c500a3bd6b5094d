using Forecasting.Models.Methods;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;

namespace Forecasting.Models.Annual;

/// <summary>
/// A way to forecast one value a year. <see cref="AnnualForecaster"/> drives it, and deals with gaps and short or
/// constant series.
/// </summary>
public interface IAnnualMethod : IMethod
{
    ForecastTask IMethod.Task => ForecastTask.Annual;

    IModel IMethod.Load(int formatVersion, ReadOnlySpan<byte> saved) => AnnualForecaster.Load(this, saved);

    /// <summary>Whether a planner's drivers and growth apply to it. The papers' methods stay as published.</summary>
    bool TakesDrivers => false;

    /// <summary>The fewest years that it can be fitted on.</summary>
    /// <exception cref="ForecastingException">A setting is invalid.</exception>
    int YearsNeeded(MethodSettings settings);

    /// <summary>Fits consecutive years, which are enough, have no gap and are not all equal.</summary>
    Fitted<IAnnualRule> Fit(double[] load, FitContext context);

    /// <summary>Reads what a rule of this method saved.</summary>
    IAnnualRule LoadRule(ReadOnlySpan<byte> saved);
}

/// <summary>
/// A method's fitted coefficients. It is applied to the years that it was fitted on, followed by any that came later.
/// </summary>
public interface IAnnualRule : IModel
{
    /// <summary>
    /// The coefficients that were fitted to the autocorrelation, which the test of the residuals allows for.
    /// </summary>
    int AutocorrelationTerms => 0;

    /// <summary>Its value for each year: on the curve, or one step ahead. NaN where it has none.</summary>
    double[] FittedValues(double[] load);

    /// <summary>The errors that its intervals take for noise. NaN where it has none.</summary>
    double[] Residuals(double[] load) => [.. load.Zip(FittedValues(load), (actual, fitted) => actual - fitted)];

    /// <summary>The distribution of each of the following years.</summary>
    IReadOnlyList<YearDistribution> Forecast(double[] load, int horizon);
}

/// <summary>A fitted rule with the years that it forecasts from.</summary>
public interface IAnnualModel : IModel
{
    IAnnualRule Rule { get; }

    /// <summary>From the first known year to the last.</summary>
    AnnualSeries History { get; }
}
