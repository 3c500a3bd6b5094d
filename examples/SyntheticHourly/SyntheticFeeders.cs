using Forecasting.Series.Data;

namespace Forecasting.Examples;

/// <summary>Makes up a small distribution company's quarter hours: four feeders, and one substation's meter.</summary>
public static class SyntheticFeeders
{
    private const int Days = 91;

    /// <summary>The substation's meter reads this much more than its feeders.</summary>
    private const double LossFactor = 1.03;

    /// <summary>The days for which the newest feeder has been metered.</summary>
    private const int NewDays = 10;

    /// <summary>The feeders share a town's weather, and each has noise of its own.</summary>
    public static List<HourlySeries> All()
    {
        var town = SyntheticLoad.Hours(new(2025, 3, 24), Days, weatherDays: 2);
        var mill = Feeder(town, "mill", size: 4, seed: 1);
        var harbour = Feeder(town, "harbour", size: 2.5, seed: 2);
        var orchard = Feeder(town, "orchard", size: 3, seed: 3);
        var estate = Feeder(town, "estate", size: 1, seed: 4);
        var north = mill with
        {
            Info = mill.Info with { Id = "north" },
            Load = [.. mill.Load.Zip(harbour.Load, (a, b) => Math.Round(LossFactor * (a + b), 1))],
        };
        return
        [
            mill,
            harbour,
            orchard,
            estate.Slice(estate.LoadCount - (NewDays * estate.Step.PerDay), estate.Count),
            north,
        ];
    }

    /// <summary>The series as <c>series,timestamp,load,temperature</c>.</summary>
    public static string Csv()
    {
        var rows = All()
            .SelectMany(series =>
                SyntheticLoad.Csv(series).TrimEnd().Split('\n').Skip(1).Select(row => $"{series.Info.Id},{row}\n")
            );
        return "series,timestamp,load,temperature\n" + string.Concat(rows);
    }

    private static HourlySeries Feeder(HourlySeries town, string name, double size, int seed)
    {
        var random = new Random(seed);
        var load = new double[town.Count];
        var noise = 0.0;
        for (var t = 0; t < load.Length; t++)
        {
            noise = (0.8 * noise) + (0.08 * (random.NextDouble() - 0.5));
            load[t] = size * town.Load[t] * (1 + noise);
        }

        return SyntheticSteps.Of(town with { Info = town.Info with { Id = name }, Load = load }, minutes: 15, seed);
    }
}
