using MathNet.Numerics.LinearAlgebra;

namespace Forecasting.Optimizer.Algorithms;

/// <summary>The normal distribution that CMA-ES draws from, with its rank-one, rank-μ and step-size updates.</summary>
internal sealed class SearchDistribution
{
    private const double SmallestStep = 1e-13;
    private const double LargestStep = 1e6;
    private const double WorstCondition = 1e14;

    /// <summary>Costs that differ by less than this share differ only by rounding.</summary>
    private const double FlatCostShare = 1e-14;

    private readonly int _n;
    private readonly double[] _weights;
    private readonly double _effectiveParents;
    private readonly double _pathRate;
    private readonly double _stepRate;
    private readonly double _rankOneRate;
    private readonly double _rankMuRate;
    private readonly double _stepDamping;
    private readonly double _expectedLength;
    private readonly int _generationsPerDecomposition;
    private readonly int _mostFlatGenerations;
    private readonly double[,] _covariance;
    private Vector<double> _mean;
    private Vector<double> _path;
    private Vector<double> _stepPath;
    private Vector<double> _axisLengths;
    private Matrix<double> _axes;
    private double _stepSize = 0.25;
    private int _generation;
    private int _flatGenerations;

    public SearchDistribution(double[] mean, int population)
    {
        var n = mean.Length;
        _n = n;
        var raw = Enumerable
            .Range(1, population / 2)
            .Select(rank => Math.Log((population + 1) / 2.0) - Math.Log(rank))
            .ToArray();
        var total = raw.Sum();
        _weights = [.. raw.Select(weight => weight / total)];
        var mu = 1 / _weights.Sum(weight => weight * weight);
        _effectiveParents = mu;
        _pathRate = (4 + (mu / n)) / (n + 4 + (2 * mu / n));
        _stepRate = (mu + 2) / (n + mu + 5);
        _rankOneRate = 2 / (Math.Pow(n + 1.3, 2) + mu);
        _rankMuRate = Math.Min(1 - _rankOneRate, 2 * (mu - 1.75 + (1 / mu)) / (Math.Pow(n + 2, 2) + mu));
        _stepDamping = 1 + _stepRate + (2 * Math.Max(0, Math.Sqrt((mu - 1) / (n + 1)) - 1));
        _expectedLength = Math.Sqrt(n) * (1 - (1.0 / (4 * n)) + (1.0 / (21 * n * n)));
        _generationsPerDecomposition = Math.Max(1, (int)(0.5 / (n * (_rankOneRate + _rankMuRate))));
        _mostFlatGenerations = 10 + (30 * n / population);
        _mean = CreateVector.DenseOfArray(mean);
        _path = CreateVector.Dense<double>(n);
        _stepPath = CreateVector.Dense<double>(n);
        _axisLengths = CreateVector.Dense(n, 1.0);
        _axes = CreateMatrix.DenseIdentity<double>(n);
        _covariance = _axes.ToArray();
    }

    /// <summary>
    /// Whether its steps have become too small, its shape too thin or its costs too even to learn from.
    /// </summary>
    public bool HasCollapsed =>
        !(_stepSize * _axisLengths.Maximum() > SmallestStep)
        || Math.Pow(_axisLengths.Maximum() / _axisLengths.Minimum(), 2) > WorstCondition
        || _flatGenerations > _mostFlatGenerations;

    public Vector<double> Draw(Func<double> gaussian) =>
        _mean + (_axes * _axisLengths.Map(length => _stepSize * length * gaussian(), Zeros.Include));

    public void Adapt(Batch offspring)
    {
        var ranking = offspring.Ranking();
        var best = offspring.Costs[ranking[0]];
        var worst = offspring.Costs[ranking[^1]];
        _flatGenerations = worst - best > FlatCostShare * Math.Abs(best) ? 0 : _flatGenerations + 1;

        var steps = _weights.Select((_, rank) => Step(offspring.Points[ranking[rank]])).ToArray();
        var shift = steps.Select((step, rank) => step * _weights[rank]).Aggregate((sum, step) => sum + step);
        _mean += _stepSize * shift;
        _generation++;

        _stepPath =
            ((1 - _stepRate) * _stepPath)
            + (Math.Sqrt(_stepRate * (2 - _stepRate) * _effectiveParents) * (_axes * Whiten(shift)));
        var length = _stepPath.L2Norm() / _expectedLength;

        // While the step size is catching up, the path would stretch the covariance too fast.
        var steady = length / Math.Sqrt(1 - Math.Pow(1 - _stepRate, 2.0 * _generation)) < 1.4 + (2.0 / (_n + 1));
        var pathVariance = _pathRate * (2 - _pathRate);
        _path = ((1 - _pathRate) * _path) + ((steady ? Math.Sqrt(pathVariance * _effectiveParents) : 0) * shift);
        UpdateCovariance(steps, 1 - _rankOneRate - _rankMuRate + (steady ? 0 : _rankOneRate * pathVariance));
        _stepSize = Math.Min(LargestStep, _stepSize * Math.Exp(Math.Min(1, _stepRate / _stepDamping * (length - 1))));
    }

    /// <summary>
    /// The step to a point. One that a wall has bent may be far too long for the distribution, and is shortened.
    /// </summary>
    private Vector<double> Step(double[] point)
    {
        var step = (CreateVector.DenseOfArray(point) - _mean) / _stepSize;
        return step * Math.Min(1, (Math.Sqrt(_n) + (2.0 * _n / (_n + 2))) / Whiten(step).L2Norm());
    }

    private Vector<double> Whiten(Vector<double> step) =>
        _axes.TransposeThisAndMultiply(step).PointwiseDivide(_axisLengths);

    private void UpdateCovariance(Vector<double>[] steps, double kept)
    {
        for (var i = 0; i < _n; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                double rankMu = 0;
                for (var rank = 0; rank < steps.Length; rank++)
                {
                    rankMu += _weights[rank] * steps[rank].At(i) * steps[rank].At(j);
                }

                _covariance[i, j] = _covariance[j, i] =
                    (kept * _covariance[i, j]) + (_rankOneRate * _path.At(i) * _path.At(j)) + (_rankMuRate * rankMu);
            }
        }

        if (_generation % _generationsPerDecomposition == 0)
        {
            var decomposition = CreateMatrix.DenseOfArray(_covariance).Evd(Symmetricity.Symmetric);
            _axes = decomposition.EigenVectors;
            _axisLengths = decomposition.D.Diagonal().PointwiseMaximum(1e-300).PointwiseSqrt();
        }
    }
}
