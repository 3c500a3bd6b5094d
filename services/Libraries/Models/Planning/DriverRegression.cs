using Forecasting.Series.Data;
using MathNet.Numerics.LinearAlgebra;

namespace Forecasting.Models.Planning;

/// <summary>The percent by which the load grows when a driver grows by 1%.</summary>
/// <param name="Driver">The driver.</param>
/// <param name="Value">The estimate, or the caller's own value.</param>
/// <param name="StandardError">Null where the caller gave it.</param>
public sealed record Elasticity(string Driver, double Value, double? StandardError)
{
    public override string ToString() =>
        StandardError is { } error ? $"{Value:F2} ± {error:F2}" : $"{Value:G4} (given)";
}

/// <summary>
/// A robust Bayesian regression of the load's yearly growth on a constant and its drivers' growth, all in logarithms.
/// A few dozen years cannot fix an elasticity, so each is shrunk toward what is usual for its kind of driver.
/// </summary>
internal sealed class DriverRegression
{
    private const double HalfLifeYears = 4;
    private const int Reweightings = 5;

    /// <summary>
    /// Residuals follow Student's t with this many degrees of freedom, so that a crisis counts for little.
    /// </summary>
    private const double Freedom = 4;

    /// <summary>The residuals' deviation is drawn toward this, as if by <see cref="PriorYears"/> years.</summary>
    private const double PriorDeviation = 0.02;
    private const double PriorYears = 2;

    /// <summary>The share of the growth that no driver explains which is left a year later.</summary>
    private const double Damping = 0.9;

    /// <summary>However well it fits, the relation itself may drift by this much a year.</summary>
    private const double YearlyDrift = 0.01;

    /// <summary>The regression's share of the base scenario's growth. The load's own trend has the rest.</summary>
    private const double EstimatedShare = 0.75;

    /// <summary>A prior this narrow holds a coefficient at the caller's value.</summary>
    private const double FixedDeviation = 1e-7;

    private static readonly Prior s_constantPrior = new(0, 0.01);
    private static readonly Prior s_unknownPrior = new(0.3, 0.5);
    private static readonly (string[] Words, Prior Prior)[] s_priors =
    [
        (["price", "tariff"], new(-0.2, 0.2)),
        (["gdp", "gsp", "grp", "gnp", "gva", "income", "econom"], new(0.5, 0.2)),
        (["pop", "customer", "household", "employ"], new(0.5, 0.3)),
    ];

    private readonly DriverTable _table;
    private readonly IReadOnlyList<AnnualSeries> _base;
    private readonly int _lastYear;
    private readonly Vector<double> _coefficients;
    private readonly Matrix<double> _covariance;
    private readonly double _residualVariance = PriorDeviation * PriorDeviation;

    /// <param name="logLoad">
    /// The logarithm of each year's load, with NaN at gaps, up to the year that growth counts from.
    /// </param>
    /// <param name="table">The drivers.</param>
    /// <param name="given">The elasticities that the caller has fixed.</param>
    public DriverRegression(AnnualSeries logLoad, DriverTable table, IReadOnlyDictionary<string, double> given)
    {
        _table = table;
        _base = table.Logs(Assumptions.Base);
        _lastYear = logLoad.LastYear;
        var fixedValues = new Dictionary<string, double>(given, Assumptions.Names);
        Prior[] priors =
        [
            s_constantPrior,
            .. table.Names.Select(name =>
                fixedValues.TryGetValue(name, out var value) ? new(value, FixedDeviation) : PriorOf(name)
            ),
        ];
        var priorMean = CreateVector.Dense(Array.ConvertAll(priors, prior => prior.Mean));
        var priorPrecision = CreateMatrix.DenseOfDiagonalArray(
            Array.ConvertAll(priors, prior => Math.Pow(prior.Deviation, -2))
        );
        var years = Enumerable
            .Range(logLoad.FirstYear + 1, logLoad.Count - 1)
            .Select(year => new Year(
                Regressors(1, year - 1, year),
                logLoad[year] - logLoad[year - 1],
                Math.Pow(0.5, (_lastYear - year) / HalfLifeYears)
            ))
            .Where(year => double.IsFinite(year.Growth + year.Regressors.Sum()))
            .ToList();
        YearsFitted = years.Count;

        _coefficients = priorMean;
        _covariance = priorPrecision.Inverse();
        var weights = years.ConvertAll(year => year.Recency);
        for (var pass = 0; pass < Reweightings; pass++)
        {
            var squares = years.ConvertAll(year => Math.Pow(year.Growth - (year.Regressors * _coefficients), 2));
            var weightedSquares = weights.Zip(squares, (weight, square) => weight * square).Sum();
            var variance =
                (weightedSquares + (PriorYears * PriorDeviation * PriorDeviation))
                / (years.Sum(year => year.Recency) + PriorYears);
            weights =
            [
                .. years.Zip(squares, (year, square) => (Freedom + 1) * year.Recency / (Freedom + (square / variance))),
            ];

            var precision = priorPrecision;
            var moments = priorPrecision * priorMean;
            foreach (var (year, weight) in years.Zip(weights))
            {
                precision += year.Regressors.OuterProduct(year.Regressors) * (weight / variance);
                moments += year.Regressors * (weight * year.Growth / variance);
            }

            _covariance = precision.Inverse();
            _coefficients = _covariance * moments;
            _residualVariance = variance;
        }

        Elasticities =
        [
            .. table.Names.Select(
                (name, k) =>
                    fixedValues.TryGetValue(name, out var value)
                        ? new Elasticity(name, value, StandardError: null)
                        : new Elasticity(name, _coefficients[k + 1], Math.Sqrt(_covariance[k + 1, k + 1]))
            ),
        ];
    }

    public IReadOnlyList<Elasticity> Elasticities { get; }

    /// <summary>The yearly changes for which the load and every driver were known.</summary>
    public int YearsFitted { get; }

    /// <summary>The regression as a report lists it.</summary>
    public IEnumerable<(string Name, string Value)> Parameters =>
        [
            .. Elasticities.Select(elasticity => ($"elasticity to {elasticity.Driver}", elasticity.ToString())),
            (
                "growth that no driver explains",
                $"{100 * _coefficients[0]:+0.00;-0.00}% a year, damped by {Damping} a year"
            ),
            ("years of growth that the elasticities rest on", $"{YearsFitted}"),
        ];

    /// <summary>
    /// The logarithm of the base scenario's growth from the last year to a later one. Estimated elasticities are
    /// hedged with the load's own trend; the caller's own are taken at their word.
    /// </summary>
    /// <param name="year">A year that the drivers reach.</param>
    /// <param name="trendGrowth">The same growth as the load's own trend gives it.</param>
    public double Growth(int year, double trendGrowth)
    {
        var share = Elasticities.All(elasticity => elasticity.StandardError is not null) ? EstimatedShare : 1;
        return double.Lerp(trendGrowth, RegressorsTo(year) * _coefficients, share);
    }

    /// <summary>The variance of that growth.</summary>
    public double Variance(int year)
    {
        var years = year - _lastYear;
        var regressors = RegressorsTo(year);
        return (_residualVariance * years) + (regressors * _covariance * regressors) + Math.Pow(YearlyDrift * years, 2);
    }

    /// <summary>For each year, the logarithm of a scenario's load over the base's, by the full elasticities.</summary>
    public Func<int, double> Departure(string scenario)
    {
        var own = _table.Logs(scenario);
        return year => Elasticities.Select((elasticity, k) => elasticity.Value * (own[k][year] - _base[k][year])).Sum();
    }

    /// <summary>What a driver's elasticity usually is, going by its name.</summary>
    private static Prior PriorOf(string name)
    {
        var kinds = s_priors.Where(kind =>
            kind.Words.Any(word => name.Contains(word, StringComparison.OrdinalIgnoreCase))
        );
        return kinds.Select(kind => kind.Prior).FirstOrDefault(s_unknownPrior);
    }

    private Vector<double> RegressorsTo(int year)
    {
        var dampedYears = Enumerable.Range(1, year - _lastYear).Sum(ahead => Math.Pow(Damping, ahead));
        return Regressors(dampedYears, _lastYear, year);
    }

    private Vector<double> Regressors(double constant, int from, int to) =>
        CreateVector.DenseOfEnumerable(_base.Select(driver => driver[to] - driver[from]).Prepend(constant));

    private readonly record struct Prior(double Mean, double Deviation);

    private sealed record Year(Vector<double> Regressors, double Growth, double Recency);
}
