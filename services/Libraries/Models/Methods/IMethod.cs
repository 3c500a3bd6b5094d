using Forecasting.Series.Forecasts;

namespace Forecasting.Models.Methods;

/// <summary>What is forecast.</summary>
public enum ForecastTask
{
    Annual = 1,
    Hourly = 2,
    Holidays = 3,
}

/// <summary>A setting that a method takes.</summary>
/// <param name="Name">In lower-kebab-case.</param>
/// <param name="Default">The value used when none is given, as a user would type it.</param>
/// <param name="Description">One sentence, with the values allowed.</param>
public sealed record Setting(string Name, string Default, string Description);

/// <summary>A forecasting method, as the catalogue lists it.</summary>
public interface IMethod
{
    ForecastTask Task { get; }

    string Name { get; }

    /// <summary>One sentence on what it does.</summary>
    string Summary { get; }

    IReadOnlyList<Setting> Settings { get; }

    /// <summary>The newest layout of saved models that it writes and reads.</summary>
    int FormatVersion => 1;

    /// <summary>
    /// Reads what <see cref="IModel.Save"/> wrote, in a format no newer than <see cref="FormatVersion"/>.
    /// </summary>
    IModel Load(int formatVersion, ReadOnlySpan<byte> saved);
}

/// <summary>The immutable result of a fit.</summary>
public interface IModel
{
    /// <summary>The model as bytes, laid out by the <c>.proto</c> in its method's folder.</summary>
    byte[] Save();
}

/// <summary>A model with the account of how it was fitted.</summary>
public sealed record Fitted<TModel>(TModel Model, ModelReport Report)
    where TModel : IModel;
