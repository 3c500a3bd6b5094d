using System.Numerics.Tensors;
using Forecasting.Series.Data;
using MathNet.Numerics.Statistics;

namespace Forecasting.Models.Weather;

/// <summary>
/// Weighs a series' stations by how well they explain its load, after Hong, Wang and White (2015). They average the
/// best few. Here the blend starts as the plain mean, and takes in one station at a time, perhaps the same one again
/// (Caruana et al., 2004).
/// </summary>
internal static class StationChoice
{
    private const int RecentDays = 3 * 365;
    private const int Rounds = 12;

    /// <summary>Only this many of the stations that do best alone are tried in the blend.</summary>
    private const int Shortlist = 12;

    /// <summary>The plain mean counts as this many days over the history's, so a short history stays near it.</summary>
    private const double MeanDays = 1000;

    /// <summary>The weights and offsets of a history's stations. It has none if no input names a station.</summary>
    public static StationMix Of(HourlySeries history)
    {
        var recent = history.Slice(history.LoadCount - (RecentDays * history.Step.PerDay), history.LoadCount);
        var variables = history
            .Inputs.Keys.Where(input => InputNames.StationOf(input) != "")
            .Select(InputNames.VariableOf)
            .Distinct();
        var stations = new List<SavedStation>();
        var temperatureWeights = new Dictionary<string, double>();
        foreach (
            var variable in variables
                .OrderBy(name => name != InputNames.Temperature)
                .ThenBy(name => name, StringComparer.Ordinal)
        )
        {
            var inputs = history
                .Inputs.Keys.Where(input => InputNames.VariableOf(input) == variable)
                .Order(StringComparer.Ordinal)
                .ToList();
            var chosen =
                variable == InputNames.Temperature
                    ? ForTemperature(inputs, recent)
                    : Following(inputs, temperatureWeights);
            stations.AddRange(chosen);
            if (!inputs.Contains(variable))
            {
                // Later weather may come without a station's name.
                stations.Add(new() { Input = variable });
            }

            chosen.ForEach(station => temperatureWeights.TryAdd(InputNames.StationOf(station.Input), station.Weight));
        }

        return stations.Count == 0 ? StationMix.None : new(stations);
    }

    /// <summary>Other variables say too little to choose by, so they go half by the temperature's weights.</summary>
    private static List<SavedStation> Following(List<string> inputs, Dictionary<string, double> temperatureWeights)
    {
        var weights = inputs.ConvertAll(input =>
            (1.0 / inputs.Count) + temperatureWeights.GetValueOrDefault(InputNames.StationOf(input))
        );
        var total = weights.Sum();
        return [.. inputs.Zip(weights, (input, weight) => new SavedStation { Input = input, Weight = weight / total })];
    }

    private static List<SavedStation> ForTemperature(List<string> inputs, HourlySeries recent)
    {
        var known = inputs.ConvertAll(input => recent.Inputs[input].Count(double.IsFinite));
        var candidates = inputs.Where((_, index) => 2 * known[index] >= known.Max()).ToList();
        var columns = Bridged([.. candidates.Select(input => recent.Inputs[input])]);
        var weights = Weights(columns, recent);
        var blend = new double[recent.Count];
        foreach (var (column, weight) in columns.Zip(weights))
        {
            TensorPrimitives.MultiplyAdd(column, weight, blend, blend);
        }

        var weightOf = candidates.Zip(weights).ToDictionary();
        return inputs.ConvertAll(input => new SavedStation
        {
            Input = input,
            Weight = weightOf.GetValueOrDefault(input),
            Offset = MeanDifference(recent.Inputs[input], blend),
        });
    }

    private static double[] Weights(List<double[]> columns, HourlySeries recent)
    {
        var judge = new StationJudge(recent);
        var felt = columns.ConvertAll(judge.Feel);
        var total = MeanDays / Math.Max(1, judge.Days);
        var counts = columns.Select(_ => total / columns.Count).ToArray();
        var blend = new float[felt[0].Length];
        felt.ForEach(station => TensorPrimitives.MultiplyAdd(station, 1f / felt.Count, blend, blend));

        var shortlist = Enumerable
            .Range(0, felt.Count)
            .OrderBy(station => judge.Error(felt[station]))
            .Take(Shortlist)
            .ToList();
        for (var round = 0; round < Rounds; round++)
        {
            var share = (float)(1 / (total + 1));
            var trials = shortlist.Select(station =>
                (Station: station, Error: judge.Error(Toward(blend, felt[station], share)))
            );
            var best = trials.MinBy(trial => trial.Error);
            blend = Toward(blend, felt[best.Station], share);

            counts[best.Station]++;
            total++;
        }

        return Array.ConvertAll(counts, count => count / total);
    }

    private static float[] Toward(float[] blend, float[] station, float share)
    {
        var moved = new float[blend.Length];
        TensorPrimitives.Lerp<float>(blend, station, share, moved);
        return moved;
    }

    /// <summary>Fills each station's gaps with the others' mean, moved by how far it usually lies from that.</summary>
    private static List<double[]> Bridged(List<double[]> columns)
    {
        var rough = MeanOf(columns, [.. columns.Select(_ => 0.0)]);
        var offsets = columns.ConvertAll(column => MeanDifference(column, rough));
        var mean = MeanOf(columns, offsets);
        return
        [
            .. columns.Zip(offsets, (column, offset) =>
                column.Zip(mean, (value, others) => double.IsNaN(value) ? others + offset : value).ToArray()
            ),
        ];
    }

    private static double[] MeanOf(List<double[]> columns, List<double> offsets)
    {
        var sums = new double[columns[0].Length];
        var counts = new double[sums.Length];
        foreach (var (column, offset) in columns.Zip(offsets))
        {
            for (var step = 0; step < sums.Length; step++)
            {
                if (double.IsFinite(column[step]))
                {
                    sums[step] += column[step] - offset;
                    counts[step]++;
                }
            }
        }

        TensorPrimitives.Divide<double>(sums, counts, sums);
        return sums;
    }

    private static double MeanDifference(double[] column, double[] from) =>
        column.Zip(from, (value, other) => value - other).Where(double.IsFinite).DefaultIfEmpty().Mean();
}
