namespace Forecasting.Models.Annual.Arima;

/// <summary>The process wₜ = Σφᵢwₜ₋ᵢ + aₜ + Σθⱼaₜ₋ⱼ, and its exact one-step predictions.</summary>
/// <remarks>
/// After its first p values the AR part is filtered out, which leaves a banded covariance matrix. Factoring that as
/// LDLᵀ gives the Kalman filter's innovations and variances for a fraction of the work. One instance is reused through
/// a whole fit.
/// </remarks>
internal sealed class Arma
{
    private readonly int _p;
    private readonly int _q;
    private readonly int _band;
    private readonly double[] _arCovariances;
    private readonly double[] _covariances;
    private readonly double[] _crossCovariances;
    private readonly double[] _maCovariances;
    private readonly double[] _psi;
    private readonly double[] _lower;
    private readonly double[] _variances;
    private readonly double[] _precisions;

    /// <param name="p">The AR order.</param>
    /// <param name="q">The MA order.</param>
    /// <param name="length">The steps to predict, forecasts included.</param>
    public Arma(int p, int q, int length)
    {
        _p = p;
        _q = q;
        _band = Math.Max(p, q);
        Ar = new double[p];
        Ma = new double[q];
        _arCovariances = new double[p + q + 1];
        _covariances = new double[p];
        _crossCovariances = new double[q + 1];
        _maCovariances = new double[q + 1];
        _psi = new double[q + 1];
        _lower = new double[length * _band];
        _variances = new double[length];
        _precisions = new double[length];
    }

    /// <summary>φ.</summary>
    public double[] Ar { get; }

    /// <summary>θ.</summary>
    public double[] Ma { get; }

    /// <summary>
    /// One over the variance of each one-step error, for shocks of variance 1. <see cref="Factor"/> sets them.
    /// </summary>
    public double[] Precisions => _precisions;

    /// <summary>
    /// Whether every root of 1 − Σcⱼzʲ lies beyond a radius: the Durbin-Levinson recursion, run backwards.
    /// </summary>
    public static bool HasRootsBeyond(double radius, IEnumerable<double> coefficients)
    {
        var c = coefficients.Select((coefficient, j) => coefficient * Math.Pow(radius, j + 1)).ToArray();
        while (c is [.. var rest, > -1 and < 1 and var partial])
        {
            c =
            [
                .. rest.Select(
                    (coefficient, j) => (coefficient + (partial * rest[^(j + 1)])) / (1 - (partial * partial))
                ),
            ];
        }

        return c.Length == 0;
    }

    /// <summary>
    /// Fills in the response to a shock, ψ₀ = 1 first, for an AR polynomial that may hold differences.
    /// </summary>
    public static void ImpulseResponse(double[] ar, double[] ma, double[] psi)
    {
        for (var j = 0; j < psi.Length; j++)
        {
            psi[j] =
                j == 0 ? 1
                : j <= ma.Length ? ma[j - 1]
                : 0;
            for (var i = 0; i < Math.Min(j, ar.Length); i++)
            {
                psi[j] += ar[i] * psi[j - 1 - i];
            }
        }
    }

    /// <summary>Sets the coefficients from partial autocorrelations, each between −1 and 1.</summary>
    public void SetPartials(ReadOnlySpan<double> ar, ReadOnlySpan<double> ma)
    {
        _arCovariances[0] = 1;
        foreach (var partial in ar)
        {
            _arCovariances[0] /= 1 - (partial * partial);
        }

        // The covariances of the AR part alone come with the recursion: each order's coefficients give one more lag.
        for (var lag = 1; lag < _arCovariances.Length; lag++)
        {
            if (lag <= _p)
            {
                Extend(Ar, lag - 1, ar[lag - 1], sign: -1);
            }

            _arCovariances[lag] = 0;
            for (var i = 0; i < Math.Min(lag, _p); i++)
            {
                _arCovariances[lag] += Ar[i] * _arCovariances[lag - 1 - i];
            }
        }

        for (var order = 0; order < _q; order++)
        {
            Extend(Ma, order, ma[order], sign: 1);
        }
    }

    /// <summary>
    /// Prepares exact prediction for the current coefficients, and returns the log determinant of the covariance
    /// matrix.
    /// </summary>
    public double Factor()
    {
        SetCovariances();
        double logDeterminant = 0;
        double product = 1;
        for (var t = 0; t < _variances.Length; t++)
        {
            var lags = Bandwidth(t);
            var variance = t < _p ? _covariances[0] : _maCovariances[0];
            var row = _lower.AsSpan(t * _band, lags);
            for (var lag = lags; lag > 0; lag--)
            {
                var s = t - lag;
                var covariance =
                    t < _p ? _covariances[lag]
                    : s < _p ? _crossCovariances[lag]
                    : _maCovariances[lag];
                for (var far = Math.Min(lags, lag + Bandwidth(s)); far > lag; far--)
                {
                    covariance -= row[far - 1] * _lower[(s * _band) + far - lag - 1] * _variances[t - far];
                }

                row[lag - 1] = covariance * _precisions[s];
                variance -= row[lag - 1] * covariance;
            }

            // No prediction beats the shock itself, though rounding can say so near a unit root.
            _variances[t] = variance > 1 ? variance : 1;
            _precisions[t] = 1 / _variances[t];
            product *= _variances[t];
            if (product > 1e100)
            {
                logDeterminant = logDeterminant + Math.Log(product);
                product = 1;
            }
        }

        return logDeterminant + Math.Log(product);
    }

    /// <summary>
    /// Writes the exact one-step errors of the first <paramref name="known"/> values, and replaces later values by
    /// their forecasts.
    /// </summary>
    public void Filter(double[] values, double[] errors, int known)
    {
        for (var t = 0; t < values.Length; t++)
        {
            var expected = t < _p ? 0 : Recur(Ar, values, t);
            for (var lag = Bandwidth(t); lag > 0; lag--)
            {
                expected += _lower[(t * _band) + lag - 1] * errors[t - lag];
            }

            values[t] = t < known ? values[t] : expected;
            errors[t] = values[t] - expected;
        }
    }

    /// <summary>Writes the shocks after the first p values, taking earlier ones as zero.</summary>
    public void FilterConditionally(double[] values, double[] errors)
    {
        for (var t = _p; t < values.Length; t++)
        {
            errors[t] = values[t] - Recur(Ar, values, t) - Recur(Ma, errors, t);
        }
    }

    private static double Recur(double[] coefficients, double[] values, int t)
    {
        double sum = 0;
        for (var i = 0; i < coefficients.Length && i < t; i++)
        {
            sum += coefficients[i] * values[t - 1 - i];
        }

        return sum;
    }

    /// <summary>One step of the Durbin-Levinson recursion. The MA polynomial's terms carry the other sign.</summary>
    private static void Extend(double[] coefficients, int order, double partial, int sign)
    {
        for (int i = 0, j = order - 1; i <= j; i++, j--)
        {
            (coefficients[i], coefficients[j]) = (
                coefficients[i] + (sign * partial * coefficients[j]),
                coefficients[j] + (sign * partial * coefficients[i])
            );
        }

        coefficients[order] = partial;
    }

    /// <summary>How many earlier errors bear on step t.</summary>
    private int Bandwidth(int t) => t < _p ? t : Math.Min(t, _q);

    private void SetCovariances()
    {
        ImpulseResponse(Ar, Ma, _psi);
        for (var lag = 0; lag <= _q; lag++)
        {
            _crossCovariances[lag] = _maCovariances[lag] = 0;
            for (var j = lag; j <= _q; j++)
            {
                var theta = j == 0 ? 1 : Ma[j - 1];
                _crossCovariances[lag] += theta * _psi[j - lag];
                _maCovariances[lag] += theta * (j == lag ? 1 : Ma[j - lag - 1]);
            }
        }

        for (var lag = 0; lag < _p; lag++)
        {
            _covariances[lag] = 0;
            for (var k = -_q; k <= _q; k++)
            {
                _covariances[lag] += _maCovariances[Math.Abs(k)] * _arCovariances[Math.Abs(lag + k)];
            }
        }
    }
}
