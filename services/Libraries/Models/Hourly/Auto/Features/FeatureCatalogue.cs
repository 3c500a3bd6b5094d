using Forecasting.Series.Problems;

namespace Forecasting.Models.Hourly.Auto.Features;

/// <summary>Every feature of one kind that this version can compute.</summary>
internal sealed class FeatureCatalogue<TDay>(IReadOnlyList<Feature<TDay>> features)
{
    private readonly Dictionary<string, Feature<TDay>> _byName = features.ToDictionary(feature => feature.Name);

    /// <summary>The features that a model trained now gets.</summary>
    public Feature<TDay>[] For(SavedAutoLayout layout) => [.. features.Where(feature => feature.Applies(layout))];

    /// <summary>Those of some names that are in this catalogue and suit a layout, in the names' order.</summary>
    public Feature<TDay>[] Among(IEnumerable<string> names, SavedAutoLayout layout) =>
        [.. names.Where(_byName.ContainsKey).Select(name => _byName[name]).Where(feature => feature.Applies(layout))];

    /// <summary>The features that a stored model asks for.</summary>
    /// <exception cref="ForecastingException">This version does not know one of them.</exception>
    /// <exception cref="InvalidDataException">The model's layout lacks what one of them needs.</exception>
    public Feature<TDay>[] Find(IEnumerable<string> names, SavedAutoLayout layout) =>
        [.. names.Select(name => Find(name, layout))];

    private Feature<TDay> Find(string name, SavedAutoLayout layout)
    {
        if (!_byName.TryGetValue(name, out var feature))
        {
            var message =
                $"The model uses the feature '{name}', which this version cannot compute. "
                + "Upgrade the server, or train the model here.";
            throw new ForecastingException(Codes.ModelTooNew, message) { Field = "model" };
        }

        return feature.Applies(layout) ? feature : throw new InvalidDataException($"The layout does not suit {name}.");
    }
}
