using Forecasting.Models.Numerics;
using Forecasting.Models.Saved;
using Forecasting.Series.Data;

namespace Forecasting.Models.Annual.Arima;

/// <summary>The shape of an ARIMA model. Its drift is the mean of the differenced series.</summary>
internal readonly record struct ArimaOrder(int P, int D, int Q, bool HasDrift)
{
    public int Coefficients => P + Q + (HasDrift ? 1 : 0);

    public override string ToString() => $"({P},{D},{Q}){(!HasDrift ? "" : D == 0 ? " with mean" : " with drift")}";
}

/// <param name="Order">What was fitted.</param>
/// <param name="Rule">The coefficients.</param>
/// <param name="SquaredError">
/// The sum of the squared one-step errors, each over its relative variance in an exact fit.
/// </param>
/// <param name="LogLikelihood">Of the differenced series; conditional on its first p values in a CSS fit.</param>
/// <param name="Aicc">The criterion that follows from it.</param>
internal sealed record ArimaFit(
    ArimaOrder Order,
    ArimaRule Rule,
    double SquaredError,
    double LogLikelihood,
    double Aicc
);

/// <summary>Fits one order, by exact likelihood or by conditional sum of squares.</summary>
/// <remarks>
/// The drift and the variance have closed forms given the rest, so only the p + q coefficients are searched for.
/// </remarks>
internal sealed class ArimaFitter
{
    private const int MostIterations = 100;

    /// <summary>
    /// A mean squared error under this, in scaled values, is rounding. All exact fits then tie, and the simplest wins.
    /// </summary>
    private const double LeastVariance = 1e-20;

    /// <summary>A unit AR root has no stationary variance.</summary>
    private const double LargestArPartial = 0.99999;

    private readonly ArimaOrder _order;
    private readonly bool _conditional;
    private readonly Arma _process;
    private readonly double _scale;
    private readonly double _centre;
    private readonly double[] _values;
    private readonly double[] _ones;
    private readonly double[] _errors;
    private readonly double[] _errorsOfOnes;
    private readonly double[] _partials;
    private double _drift;
    private double _squaredError;

    private ArimaFitter(double[] load, ArimaOrder order, bool conditional)
    {
        var differenced = Years.Difference(load, order.D);
        _order = order;
        _conditional = conditional;
        _scale = load.Max(Math.Abs);
        _centre = order.HasDrift ? differenced.Average() : 0;
        _values = [.. differenced.Select(value => (value - _centre) / _scale)];
        _ones = [.. _values.Select(_ => 1.0)];
        _errors = new double[_values.Length];
        _errorsOfOnes = new double[_values.Length];
        _partials = new double[order.P + order.Q];
        _process = new(order.P, order.Q, _values.Length);
    }

    private int Count => _values.Length - (_conditional ? _order.P : 0);

    /// <param name="load">The series, not yet differenced.</param>
    /// <param name="order">What to fit.</param>
    /// <param name="conditional">Whether to minimize the conditional sum of squares.</param>
    /// <param name="tolerance">
    /// The relative gain at which to stop: loose for comparing orders, tight for the one that is kept.
    /// </param>
    /// <param name="cancellation">Checked at every step.</param>
    public static ArimaFit Fit(
        double[] load,
        ArimaOrder order,
        bool conditional,
        double tolerance,
        CancellationToken cancellation
    )
    {
        var fitter = new ArimaFitter(load, order, conditional);
        var point = new double[order.P + order.Q];

        // Measured from white noise, the cost is near 1, which is what a relative tolerance and a first step of plain
        // descent want.
        var baseline = fitter.LogVariance(point);
        Lbfgs.Minimize(
            x => Math.Exp((fitter.LogVariance(x) - baseline) / 2),
            point,
            MostIterations,
            tolerance,
            cancellation
        );
        return fitter.Result(point);
    }

    /// <summary>The log of the generalized variance, which falls as the likelihood rises.</summary>
    private double LogVariance(double[] point)
    {
        // The best MA root often lies on the unit circle, which a sine reaches in a few steps and a tanh never does.
        for (var i = 0; i < point.Length; i++)
        {
            _partials[i] = i < _order.P ? LargestArPartial * Math.Tanh(point[i]) : Math.Sin(point[i]);
        }

        _process.SetPartials(_partials.AsSpan(0, _order.P), _partials.AsSpan(_order.P));
        var logDeterminant = _conditional ? 0 : _process.Factor();
        Filter(_values, _errors);
        if (_order.HasDrift)
        {
            Filter(_ones, _errorsOfOnes);
        }

        double squares = 0;
        double cross = 0;
        double squaresOfOnes = 0;
        var weights = _conditional ? _ones : _process.Precisions;
        for (var t = 0; t < _errors.Length; t++)
        {
            squares += _errors[t] * _errors[t] * weights[t];
            cross += _errors[t] * _errorsOfOnes[t] * weights[t];
            squaresOfOnes += _errorsOfOnes[t] * _errorsOfOnes[t] * weights[t];
        }

        _drift = squaresOfOnes > 0 ? cross / squaresOfOnes : 0;
        _squaredError = Math.Max(0, squares - (_drift * cross));
        return Math.Log(Math.Max(_squaredError / Count, LeastVariance)) + (logDeterminant / Count);
    }

    private void Filter(double[] values, double[] errors)
    {
        if (_conditional)
        {
            _process.FilterConditionally(values, errors);
        }
        else
        {
            _process.Filter(values, errors, values.Length);
        }
    }

    private ArimaFit Result(double[] point)
    {
        var deviance = Count * (LogVariance(point) + (2 * Math.Log(_scale)) + Math.Log(2 * Math.PI) + 1);
        var squaredError = _squaredError * _scale * _scale;
        var saved = new SavedArima
        {
            ArPartials = { _partials[.._order.P] },
            Differences = _order.D,
            MaPartials = { _partials[_order.P..] },
            Drift = _centre + (_drift * _scale),
            Variance = squaredError / Count * _values.Length / (_values.Length - _order.Coefficients),
        };
        return new(
            _order,
            new(saved),
            squaredError,
            -deviance / 2,
            InformationCriterion.Aicc(deviance, _order.Coefficients + 1, _values.Length)
        );
    }
}
