using System.Runtime.InteropServices;
using Google.Protobuf;

namespace Forecasting.Models.Hourly.Auto;

/// <summary>What an expert says of a day.</summary>
/// <param name="Blend">The weighted mean of its regressions and its networks.</param>
/// <param name="Disagreement">The networks' answer less the regressions'.</param>
internal readonly record struct Opinion(Profile Blend, Profile Disagreement);

/// <summary>Regressions and networks that predict the same thing from a day's features. It does not change after training.</summary>
internal sealed record Expert(Profile[] Ridge, Network[] Networks, float NetworkShare)
{
    public static Expert Load(SavedAutoExpert saved) =>
        new(
            Unpack<Profile>(saved.Ridge),
            [
                .. saved.Networks.Select(network => new Network(
                    network.Inputs,
                    network.Wide,
                    network.Narrow,
                    Unpack<float>(network.Weights)
                )),
            ],
            saved.NetworkShare
        );

    public static ByteString Pack<T>(T[] values)
        where T : struct => ByteString.CopyFrom(MemoryMarshal.AsBytes(values.AsSpan()));

    public static T[] Unpack<T>(ByteString bytes)
        where T : struct => MemoryMarshal.Cast<byte, T>(bytes.Span).ToArray();

    public SavedAutoExpert Save() =>
        new()
        {
            Ridge = Pack(Ridge),
            Networks =
            {
                Networks.Select(network => new SavedAutoNetwork
                {
                    Inputs = network.Inputs,
                    Wide = network.Wide,
                    Narrow = network.Narrow,
                    Weights = Pack(network.Weights),
                }),
            },
            NetworkShare = NetworkShare,
        };

    public Opinion Ask(Span<Profile> features)
    {
        var linear = HourlyRidge.Predict(Ridge, features);
        Profile disagreement = 0;
        foreach (var network in Networks)
        {
            disagreement += (network.Predict(features) - linear) * (1f / Networks.Length);
        }

        return new(linear + (NetworkShare * disagreement), disagreement);
    }
}
