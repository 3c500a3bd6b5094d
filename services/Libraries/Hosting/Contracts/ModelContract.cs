using System.Reflection;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using Forecasting.Series.Data;

namespace Forecasting.Hosting.Contracts;

/// <summary>The hashes in a model's envelope.</summary>
public static class ModelContract
{
    /// <summary>The product's version, such as <c>1.2.0</c>.</summary>
    public static string SoftwareVersion { get; } =
        typeof(ModelContract)
            .Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!
            .InformationalVersion.Split('+')[0];

    /// <summary>A hash of a series' values, by which two sets of training data can be told apart.</summary>
    public static string HashOf(LoadSeries series)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        IEnumerable<double[]> columns =
        [
            series.Load,
            (series as DailySeries)?.TemperatureCelsius ?? [],
            .. series.Inputs.OrderBy(input => input.Key, StringComparer.Ordinal).Select(input => input.Value),
        ];
        foreach (var column in columns)
        {
            hash.AppendData(MemoryMarshal.AsBytes(column.AsSpan(0, Math.Min(column.Length, series.LoadCount))));
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    /// <summary>Sets the model's checksum, and returns it.</summary>
    public static V1.Model Sealed(this V1.Model model)
    {
        model.ChecksumSha256 = Checksum(model);
        return model;
    }

    public static bool IsIntact(this V1.Model model) => model.ChecksumSha256 == Checksum(model);

    private static string Checksum(V1.Model model)
    {
        var unsealed = model.Clone();
        unsealed.ChecksumSha256 = "";
        return Convert.ToHexStringLower(SHA256.HashData(unsealed.ToStableBytes()));
    }
}
