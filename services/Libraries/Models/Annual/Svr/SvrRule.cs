using Forecasting.Models.Kernels;
using Forecasting.Models.Saved;
using Google.Protobuf;

namespace Forecasting.Models.Annual.Svr;

/// <summary>What the search chooses for an SVR.</summary>
internal sealed record SvrChoice(double C, double Epsilon, Kernel Kernel, int Lags);

/// <summary>Support vector regression of each year on the years before it.</summary>
internal sealed class SvrRule(SavedSvr saved) : LagRule(saved.Frame)
{
    private readonly Kernel _kernel = saved.Degree > 0 ? Kernel.Polynomial(saved.Degree) : Kernel.Gaussian(saved.Gamma);
    private readonly double[][] _rows = Windows([.. saved.Inputs], saved.Frame.Lags);
    private readonly KernelFit _fit = new([.. saved.Weights], saved.Bias);

    /// <summary>With a kernel of degree 1 the whole machine is a linear recursion, and is shown as one.</summary>
    public string Formula
    {
        get
        {
            var lags = saved.Frame.Lags;
            if (saved.Degree != 1)
            {
                var kernel =
                    saved.Degree > 0 ? $"(1 + x·xᵢ)^{saved.Degree}" : $"exp(-{Notation.Show(saved.Gamma)}·|x - xᵢ|²)";
                var supportVectors = saved.Weights.Count(weight => weight != 0);
                return $"z(t) = {Notation.Show(saved.Bias)} + Σ βᵢ·{kernel} over {supportVectors} support vectors, "
                    + $"x = the last {lags} of {ScalingFormula}";
            }

            var weights = Enumerable
                .Range(1, lags)
                .Select(lag => _rows.Zip(saved.Weights, (row, weight) => weight * row[^lag]).Sum())
                .ToList();
            return Notation.Recursion(Unscale(Next(new double[lags])) - (saved.Frame.Low * weights.Sum()), weights);
        }
    }

    public static (SvrRule Rule, bool Converged) Fit(double[] load, SvrChoice choice, CancellationToken cancellation)
    {
        var (frame, rows, targets) = Tabulate(load, choice.Lags);
        var fit = SmoSolver.Solve(
            choice.Kernel.Matrix(rows),
            targets,
            KernelLoss.Svr(choice.C, choice.Epsilon),
            cancellation: cancellation
        );
        var saved = new SavedSvr
        {
            Frame = frame,
            Degree = choice.Kernel.Degree,
            Gamma = choice.Kernel.Gamma,
            Inputs = { rows[0], targets[..^1] },
            Weights = { fit.Weights },
            Bias = fit.Bias,
        };
        return (new(saved), fit.Converged);
    }

    public override byte[] Save() => saved.ToByteArray();

    protected override double Next(ReadOnlySpan<double> lags) => _fit.Predict(_kernel, _rows, lags);
}
