using Forecasting.Models.Hourly.ClockHours;
using Forecasting.Models.Methods;
using Forecasting.Models.Networks;
using Forecasting.Models.Saved;
using Google.Protobuf;

namespace Forecasting.Models.Hourly.Fnn;

/// <summary>The feed-forward network that Najibi et al. (2022) compare their methods with.</summary>
internal sealed class FnnMethod : ClockHourMethod
{
    private const int Iterations = 200;

    public override string Name => "fnn";

    public override string Summary => "A small neural network for each clock hour, on the features of twsvqr.";

    public override IReadOnlyList<Setting> Settings { get; } =
    [TrainingRows.Days, Features.UsePrice, new("penalty", "0.1", "The cost of the squared weights, from 0 to 100.")];

    protected override Func<TrainingRows, IHourRule> Fitter(FitContext context)
    {
        var penalty = context.Settings.Real("penalty", 0, 100);
        return table =>
        {
            var scaling = Scaling.Standard(table);
            var scaled = scaling.Apply(table);
            return new Rule(
                scaling,
                SmallNetwork.Fit(scaled.Rows, scaled.Targets, penalty, context.Seed, Iterations, context.Cancellation)
            );
        };
    }

    protected override IHourRule LoadRule(ByteString saved)
    {
        var rule = SavedFnn.Parser.ParseFrom(saved);
        return new Rule(new(rule.Scaling), new([.. rule.Weights]));
    }

    private sealed class Rule(Scaling scaling, SmallNetwork network) : IHourRule
    {
        public IMessage Saved => new SavedFnn { Scaling = scaling.Saved, Weights = { network.Weights } };

        public double Predict(double[] features) => scaling.Load(network.Predict(scaling.Features(features)));
    }
}
