using System.Collections.Concurrent;
using Forecasting.Models.Outlooks.Fitting;
using Forecasting.Models.Planning;
using MathNet.Numerics.Statistics;

namespace Forecasting.Models.Outlooks.Simulation;

/// <summary>Simulates years of one scenario, or of the history.</summary>
/// <param name="Model">The shape and the residuals.</param>
/// <param name="Paths">The random draws.</param>
/// <param name="Level">The level on each day.</param>
/// <param name="Additions">What is added to the load.</param>
/// <param name="Shapes">The additions' shapes.</param>
internal sealed record Simulator(
    OutlookModel Model,
    Paths Paths,
    Func<int, DayLevel> Level,
    IReadOnlyList<Addition> Additions,
    AdditionShapes Shapes
)
{
    private readonly ConcurrentDictionary<string, int[]> _outcomes = [];

    /// <summary>A load that has never been negative is not simulated below zero.</summary>
    public float LeastGrossLoad { get; } = Model.HasExported ? float.NegativeInfinity : 0;

    /// <summary>Each path's index into an addition's outcomes.</summary>
    public int[] OutcomesOf(Addition addition) =>
        _outcomes.GetOrAdd(addition.Name, _ => addition.DrawOutcomes(Paths.Count, Paths.Seed));

    /// <summary>
    /// A date's effect, with the daily shape moved by its drift. The drift's mean is part of the level.
    /// </summary>
    public DateEffect DateEffect(int day, DayLevel level)
    {
        var date = Model.Shape.Date(day);
        var drift = Model.Shape.Drift - Model.Shape.Drift.Mean;
        return date with { Own = date.Own + ((float)level.DriftYears * drift) };
    }

    /// <summary>
    /// A year's months, and as many of the next year's as its seasons run into, in the weather that follows.
    /// </summary>
    public SimulatedYear Year(int year, IEnumerable<Season> seasons, ParallelOptions parallel)
    {
        var grossPeak = double.NaN;
        if (Additions.Any(addition => addition.Kind == AdditionKinds.Load))
        {
            var gross = (this with { Additions = [] }).Year(year, [], parallel);
            grossPeak = gross.WeatherOnly(Season.Year).Peak.Median();
        }

        var months = new MonthSimulation[seasons.Append(Season.Year).Max(season => season.Offsets.End.Value)];
        Parallel.For(0, months.Length, parallel, offset =>
            months[offset] = new(this, new(Model.History.Info, year, offset), grossPeak)
        );
        return new(year, months, this);
    }
}
