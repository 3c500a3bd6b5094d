using System.Numerics.Tensors;
using Forecasting.Models.Hourly.ClockHours;
using Forecasting.Models.Methods;
using Forecasting.Models.Saved;
using Google.Protobuf;
using MathNet.Numerics.LinearAlgebra;

namespace Forecasting.Models.Hourly.Pcr;

/// <summary>
/// The principal component regression of Najibi et al. (2022), with no centring, scaling or intercept.
/// </summary>
internal sealed class PcrMethod : ClockHourMethod
{
    private const double RankTolerance = 1e-10;

    public override string Name => "pcr";

    public override string Summary =>
        "Carries the last hour forward by the steps of yesterday and of earlier years. It uses no weather.";

    public override IReadOnlyList<Setting> Settings { get; } =
    [TrainingRows.Days, new("components", "3", "The principal components kept, from 1 to 4.")];

    /// <summary>β = Σ vⱼ(uⱼᵀy)/δⱼ over the first components of X = UΔVᵀ, or as many as its rank allows.</summary>
    public static double[] Coefficients(TrainingRows table, int components)
    {
        // X has the singular values and the V of its R, whose decomposition spares a square U as tall as the table.
        var qr = Matrix<double>.Build.DenseOfRowArrays(table.Rows).QR();
        var svd = qr.R.Svd();
        var targets = qr.Q.TransposeThisAndMultiply(Vector<double>.Build.Dense(table.Targets));
        return
        [
            .. Enumerable
                .Range(0, Math.Min(components, svd.S.Count))
                .Where(j => svd.S[j] > RankTolerance * svd.S[0])
                .Aggregate(Vector<double>.Build.Dense(svd.S.Count), (sum, j) =>
                    sum + (svd.VT.Row(j) * (svd.U.Column(j).DotProduct(targets) / svd.S[j]))
                ),
        ];
    }

    protected override IReadOnlyList<SavedFeature> Wanted(MethodSettings settings) => Features.Ratios;

    protected override Func<TrainingRows, IHourRule> Fitter(FitContext context)
    {
        var components = context.Settings.Whole("components", 1, 4);
        return table => new Rule(Coefficients(table, components));
    }

    protected override IHourRule LoadRule(ByteString saved) =>
        new Rule([.. SavedPcr.Parser.ParseFrom(saved).Coefficients]);

    protected override IEnumerable<(string Name, string Value)> Describe(IReadOnlyList<IHourRule> rules) =>
        rules.Select(
            (rule, hour) =>
                (
                    $"coefficients at {hour:00}:00",
                    string.Join(' ', ((Rule)rule).Weights.Select(weight => $"{weight:F4}"))
                )
        );

    private sealed record Rule(double[] Weights) : IHourRule
    {
        public IMessage Saved => new SavedPcr { Coefficients = { Weights } };

        public double Predict(double[] features) => TensorPrimitives.Dot<double>(Weights, features);
    }
}
