using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Forecasting.Models.Kernels;

/// <summary>Sequential minimal optimization with second-order selection, for SVR, SVQR and TWSVQR.</summary>
/// <remarks>
/// It solves min ½βᵀKβ − yᵀβ + ε⁺Σmax(0, βᵢ) + ε⁻Σmax(0, −βᵢ) with −c⁻ ≤ βᵢ ≤ c⁺ and Σβᵢ = 0. A weight never crosses
/// zero in one move, so a row needs one slope for rising and one for falling, not two variables. Every vector operation
/// is lane by lane and ties go to the first row, so the vector width does not change the moves.
/// </remarks>
internal sealed class SmoSolver
{
    /// <summary>The violation of the optimality conditions at which it stops, in the targets' unit.</summary>
    public const double DefaultTolerance = 1e-6;

    private const double LeastCurvature = 1e-12;
    private const int IterationsPerRow = 5_000;

    /// <summary>With fewer rows, setting some aside costs more than it saves.</summary>
    private const int FewestRowsToShrink = 64;

    /// <summary>
    /// How far a subproblem narrows the violation before the rows that were set aside are looked at again.
    /// </summary>
    private const double ShrunkProgress = 0.1;

    private const int MovesPerRowBetweenNewtonSteps = 4;

    private readonly double[][] _kernel;
    private readonly KernelLoss _loss;
    private readonly double[] _weights;
    private readonly double[] _diagonal;

    /// <summary>y − Kβ.</summary>
    private readonly double[] _residuals;

    /// <summary>
    /// Added to a residual, these give the gain from moving that row's weight; they are infinite at a bound.
    /// </summary>
    private readonly double[] _rising;
    private readonly double[] _falling;

    private long _iterationsLeft;

    private SmoSolver(
        double[][] kernel,
        ReadOnlySpan<double> residuals,
        double[] weights,
        KernelLoss loss,
        long iterations
    )
    {
        var n = residuals.Length;
        var padded = (n + Vector<double>.Count - 1) / Vector<double>.Count * Vector<double>.Count;
        _kernel = padded == n ? kernel : [.. kernel.Select(row => Pad(row, padded, 0))];
        _weights = weights;
        _loss = loss;
        _iterationsLeft = iterations;
        _diagonal = Pad([.. kernel.Select((row, i) => row[i])], padded, 0);
        _residuals = Pad(residuals, padded, 0);
        _rising = Pad([], padded, double.NegativeInfinity);
        _falling = Pad([], padded, double.PositiveInfinity);
        for (var i = 0; i < n; i++)
        {
            SetWeight(i, weights[i]);
        }
    }

    /// <summary>Fits targets, given <see cref="Kernel.Matrix"/> of their rows, which it only reads.</summary>
    public static KernelFit Solve(
        double[][] kernel,
        ReadOnlySpan<double> targets,
        KernelLoss loss,
        double tolerance = DefaultTolerance,
        CancellationToken cancellation = default
    ) =>
        new SmoSolver(kernel, targets, new double[targets.Length], loss, (long)IterationsPerRow * targets.Length).Run(
            tolerance,
            cancellation
        );

    private static double[] Pad(ReadOnlySpan<double> values, int length, double filler)
    {
        var padded = new double[length];
        values.CopyTo(padded);
        padded.AsSpan(values.Length).Fill(filler);
        return padded;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<Vector<double>> Lanes(double[] values) =>
        MemoryMarshal.Cast<double, Vector<double>>(values.AsSpan());

    /// <summary>The row with the greatest score, given each lane's best.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int BestRow(Vector<double> scores, Vector<long> rows)
    {
        var best = scores[0];
        var row = rows[0];
        for (var lane = 1; lane < Vector<double>.Count; lane++)
        {
            if (scores[lane] > best || (scores[lane] == best && rows[lane] < row))
            {
                best = scores[lane];
                row = rows[lane];
            }
        }

        return (int)row;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private KernelFit Run(double tolerance, CancellationToken cancellation)
    {
        var riser = Shift(0, 0, 0);
        for (var moves = 1L; ; moves++)
        {
            cancellation.ThrowIfCancellationRequested();
            var highest = _residuals[riser] + _rising[riser];
            var (faller, violated) = ChooseFaller(riser, highest, tolerance);
            if (!violated || _iterationsLeft-- <= 0)
            {
                return new(_weights, (highest + Lowest()) / 2, Converged: !violated);
            }

            var up = _weights[riser];
            var down = _weights[faller];
            var ceiling = Ceiling(up);
            var floor = Floor(down);
            var curvature = Math.Max(
                _diagonal[riser] + _diagonal[faller] - (2 * _kernel[riser][faller]),
                LeastCurvature
            );
            var step = Math.Min(
                (highest - _residuals[faller] - _falling[faller]) / curvature,
                Math.Min(ceiling - up, down - floor)
            );

            // A weight that reaches a bound is put exactly on it, or rounding would leave it free by a hair.
            SetWeight(riser, step == ceiling - up ? ceiling : up + step);
            SetWeight(faller, step == down - floor ? floor : down - step);
            riser = Shift(riser, faller, step);
            if (_weights.Length >= FewestRowsToShrink && moves % (_weights.Length / 2) == 0)
            {
                Shrink(_residuals[riser] + _rising[riser], tolerance, cancellation);
                riser = Shift(0, 0, 0);
            }
            else if (
                _weights.Length < FewestRowsToShrink
                && moves % (MovesPerRowBetweenNewtonSteps * _weights.Length) == 0
            )
            {
                TakeNewtonSteps();
                riser = Shift(0, 0, 0);
            }
        }
    }

    /// <summary>
    /// Most rows soon settle at a bound. When they have, the rest are solved as a problem of their own, whose moves are
    /// cheaper.
    /// </summary>
    private void Shrink(double highest, double tolerance, CancellationToken cancellation)
    {
        var lowest = Lowest();
        var active = Enumerable
            .Range(0, _weights.Length)
            .Where(i => _residuals[i] + _rising[i] > lowest || _residuals[i] + _falling[i] < highest)
            .ToArray();
        if (active.Length < 2 || active.Length > _weights.Length / 2)
        {
            return;
        }

        double[] Pick(double[] values) => Array.ConvertAll(active, row => values[row]);
        var part = new SmoSolver(
            [.. active.Select(row => Pick(_kernel[row]))],
            Pick(_residuals),
            Pick(_weights),
            _loss,
            _iterationsLeft
        );
        part.Run(Math.Max(tolerance, ShrunkProgress * (highest - lowest)), cancellation);
        _iterationsLeft = part._iterationsLeft;
        foreach (var (row, weight) in active.Zip(part._weights))
        {
            MoveWeight(row, weight);
        }
    }

    /// <summary>
    /// Pairs crawl along the flat valleys of a kernel of low rank. This moves all the free weights at once, by Newton's
    /// step, and again without each one that meets a bound on the way.
    /// </summary>
    private void TakeNewtonSteps()
    {
        var free = Enumerable
            .Range(0, _weights.Length)
            .Where(row => _rising[row] == _falling[row] && _weights[row] != 0)
            .ToList();
        while (
            free.Count > 2
            && NewtonStep.Of(_kernel, free, [.. free.Select(row => _residuals[row] + _rising[row])]) is { } step
        )
        {
            var length = 1.0;
            var blocked = -1;
            var bound = 0.0;
            foreach (var (k, row) in free.Index())
            {
                var limit = step[k] > 0 ? Ceiling(_weights[row]) : Floor(_weights[row]);
                if (step[k] != 0 && (limit - _weights[row]) / step[k] < length)
                {
                    length = (limit - _weights[row]) / step[k];
                    blocked = k;
                    bound = limit;
                }
            }

            foreach (var (k, row) in free.Index())
            {
                MoveWeight(
                    row,
                    k == blocked
                        ? bound
                        : Math.Clamp(_weights[row] + (length * step[k]), Floor(_weights[row]), Ceiling(_weights[row]))
                );
            }

            if (blocked < 0)
            {
                return;
            }

            free.RemoveAll(row => _rising[row] != _falling[row] || _weights[row] == 0);
        }
    }

    private double Ceiling(double weight) => weight < 0 ? 0 : _loss.CostAbove;

    private double Floor(double weight) => weight > 0 ? 0 : -_loss.CostBelow;

    private void MoveWeight(int row, double weight)
    {
        TensorPrimitives.MultiplyAdd(_kernel[row], _weights[row] - weight, _residuals, _residuals);
        SetWeight(row, weight);
    }

    /// <summary>The least residual, with its slope, among the rows that can fall.</summary>
    private double Lowest() => _residuals.Zip(_falling, (residual, slope) => residual + slope).Min();

    private void SetWeight(int row, double weight)
    {
        _weights[row] = weight;
        _rising[row] =
            weight < 0 ? _loss.TubeBelow
            : weight < _loss.CostAbove ? -_loss.TubeAbove
            : double.NegativeInfinity;
        _falling[row] =
            weight > 0 ? -_loss.TubeAbove
            : weight > -_loss.CostBelow ? _loss.TubeBelow
            : double.PositiveInfinity;
    }

    /// <summary>Updates the residuals after a move, and finds the row that now gains most by rising.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Shift(int riser, int faller, double step)
    {
        Span<Vector<double>> residuals = Lanes(_residuals);
        Span<Vector<double>> rising = Lanes(_rising);
        Span<Vector<double>> raised = Lanes(_kernel[riser]);
        Span<Vector<double>> lowered = Lanes(_kernel[faller]);
        var best = new Vector<double>(double.NegativeInfinity);
        var rows = Vector<long>.Indices;
        var bestRows = Vector<long>.Zero;
        for (var i = 0; i < residuals.Length; i++, rows += new Vector<long>(Vector<double>.Count))
        {
            residuals[i] -= (raised[i] - lowered[i]) * step;
            var gain = residuals[i] + rising[i];
            bestRows = Vector.ConditionalSelect(Vector.GreaterThan(gain, best), rows, bestRows);
            best = Vector.MaxNative(gain, best);
        }

        return BestRow(best, bestRows);
    }

    /// <summary>
    /// Finds the row whose fall, with the riser's rise, lowers the objective most; and whether any gap reaches the
    /// tolerance.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int Row, bool Violated) ChooseFaller(int riser, double highest, double tolerance)
    {
        Span<Vector<double>> residuals = Lanes(_residuals);
        Span<Vector<double>> falling = Lanes(_falling);
        Span<Vector<double>> diagonal = Lanes(_diagonal);
        Span<Vector<double>> similarity = Lanes(_kernel[riser]);
        Vector<double> top = new(highest);
        Vector<double> own = new(_diagonal[riser]);
        Vector<double> best = default;
        Vector<double> widest = default;
        var rows = Vector<long>.Indices;
        var bestRows = Vector<long>.Zero;
        for (var i = 0; i < residuals.Length; i++, rows += new Vector<long>(Vector<double>.Count))
        {
            var gap = Vector.MaxNative(top - residuals[i] - falling[i], Vector<double>.Zero);
            var gain =
                gap * gap / Vector.MaxNative(own + diagonal[i] - similarity[i] - similarity[i], new(LeastCurvature));
            bestRows = Vector.ConditionalSelect(Vector.GreaterThan(gain, best), rows, bestRows);
            best = Vector.MaxNative(gain, best);
            widest = Vector.MaxNative(gap, widest);
        }

        return (BestRow(best, bestRows), Vector.GreaterThanOrEqualAny(widest, new(tolerance)));
    }
}
