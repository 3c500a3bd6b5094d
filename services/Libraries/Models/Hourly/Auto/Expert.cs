using Forecasting.Models.Hourly.Auto.Learning;

namespace Forecasting.Models.Hourly.Auto;

/// <summary>What an expert predicts for a day.</summary>
/// <param name="Blend">The weighted mean of its regressions and its networks.</param>
/// <param name="Disagreement">The networks' answer less the regressions'.</param>
internal readonly record struct ExpertPrediction(Profile Blend, Profile Disagreement);

/// <summary>
/// Regressions and networks that predict the same thing from a day's features. It does not change after training.
/// </summary>
internal sealed record Expert(Profile[] Ridge, Network[] Networks, float NetworkShare)
{
    /// <exception cref="InvalidDataException">It was trained on another number of features.</exception>
    public static Expert Load(SavedAutoExpert saved, int ridgeInputs, int networkInputs) =>
        new(
            Packed.Array<Profile>(saved.Ridge, ridgeInputs),
            [.. saved.Networks.Select(network => LoadNetwork(network, networkInputs))],
            saved.NetworkShare
        );

    public SavedAutoExpert Save() =>
        new()
        {
            Ridge = Packed.Bytes(Ridge),
            Networks = { Networks.Select(SaveNetwork) },
            NetworkShare = NetworkShare,
        };

    public ExpertPrediction Predict(Span<Profile> features)
    {
        var linear = HourlyRidge.Predict(Ridge, features);
        Profile disagreement = 0;
        foreach (var network in Networks)
        {
            disagreement += (network.Predict(features) - linear) * (1f / Networks.Length);
        }

        return new(linear + (NetworkShare * disagreement), disagreement);
    }

    private static Network LoadNetwork(SavedAutoNetwork saved, int inputs)
    {
        var weights = Packed.Array<float>(saved.Weights, Network.WeightCount(inputs, saved.Wide, saved.Narrow));
        return new(inputs, saved.Wide, saved.Narrow, weights);
    }

    private static SavedAutoNetwork SaveNetwork(Network network) =>
        new()
        {
            Inputs = network.Inputs,
            Wide = network.Wide,
            Narrow = network.Narrow,
            Weights = Packed.Bytes(network.Weights),
        };
}
