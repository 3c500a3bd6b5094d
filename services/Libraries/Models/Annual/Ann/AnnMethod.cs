using Forecasting.Models.Methods;
using Forecasting.Models.Networks;
using Forecasting.Models.Saved;
using Google.Protobuf;

namespace Forecasting.Models.Annual.Ann;

/// <summary>The MLP-ANN of Amjadian, Kazemzadeh and Amraee.</summary>
internal sealed class AnnMethod : IAnnualMethod
{
    private const int FewestRows = 5;

    public string Name => "ann";

    public string Summary =>
        "A small neural network on the previous years. It levels off beyond the values that it has seen.";

    public IReadOnlyList<Setting> Settings { get; } =
    [
        new("lags", "3", "The previous years that it reads, from 1 to 12."),
        new("penalty", "0.01", "The cost of the squared weights, from 0 to 100."),
    ];

    public int YearsNeeded(MethodSettings settings) => Read(settings).Lags + FewestRows;

    public Fitted<IAnnualRule> Fit(double[] load, FitContext context)
    {
        var (lags, penalty) = Read(context.Settings);
        var (frame, rows, targets) = LagRule.Tabulate(load, lags);
        var network = SmallNetwork.Fit(rows, targets, penalty, context.Seed, cancellation: context.Cancellation);
        var rule = new Rule(new() { Frame = frame, Weights = { network.Weights } });
        rule.Calibrate(load);
        return new(
            rule,
            new()
            {
                Formula = rule.Formula,
                Parameters =
                [
                    ("lags", $"{lags}"),
                    ("penalty", Notation.Show(penalty)),
                    ("weights", string.Join(' ', network.Weights.Select(weight => $"{weight:G4}"))),
                ],
            }
        );
    }

    public IAnnualRule LoadRule(ReadOnlySpan<byte> saved) => new Rule(SavedAnn.Parser.ParseFrom(saved));

    private static (int Lags, double Penalty) Read(MethodSettings settings) =>
        (settings.Whole("lags", 1, 12), settings.Real("penalty", 0, 100));

    private sealed class Rule(SavedAnn saved) : LagRule(saved.Frame)
    {
        private readonly SmallNetwork _network = new([.. saved.Weights]);

        public string Formula =>
            $"z(t) = c + Σ v·tanh(w·x + b) over {SmallNetwork.HiddenUnits} units, x = the last "
            + $"{saved.Frame.Lags} of {ScalingFormula}";

        public override byte[] Save() => saved.ToByteArray();

        protected override double Next(ReadOnlySpan<double> lags) => _network.Predict(lags);
    }
}
