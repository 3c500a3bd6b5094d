using System.Buffers;
using System.Runtime.CompilerServices;
using Forecasting.Models.Hourly.Auto;
using Forecasting.Models.Numerics;
using Forecasting.Models.Outlooks.Fitting;
using Forecasting.Series.Forecasts;

namespace Forecasting.Models.Outlooks.Simulation;

/// <summary>
/// One month along every path. Under every uncertainty it is kept in layers: the gross load, and then the load with
/// one more addition each. Under the weather alone, the level is as forecast and additions have their expected size.
/// </summary>
internal sealed class MonthSimulation
{
    private readonly Simulator _simulator;
    private readonly Paths _paths;
    private readonly DateEffect[] _dates;
    private readonly float[] _levels;
    private readonly double _levelDeviation;
    private readonly MonthAddition[] _additions;

    /// <summary>Runs the paths.</summary>
    /// <param name="simulator">The model, the draws and the scenario.</param>
    /// <param name="clock">The month.</param>
    /// <param name="grossPeak">
    /// The year's 50/50 peak without additions, which sizes those of the load's own shape.
    /// </param>
    public MonthSimulation(Simulator simulator, MonthClock clock, double grossPeak)
    {
        _simulator = simulator;
        _paths = simulator.Paths;
        Clock = clock;
        var days = Enumerable.Range(clock.FirstDay, clock.Days).ToArray();
        var levels = Array.ConvertAll(days, day => simulator.Level(day));
        _dates = [.. days.Zip(levels, simulator.DateEffect)];
        _levels = Array.ConvertAll(levels, level => (float)Math.Exp(level.Log));
        _levelDeviation = levels[clock.Days / 2].Deviation;
        _additions =
        [
            .. simulator.Additions.Select(addition => new MonthAddition(addition, simulator, clock, grossPeak)),
        ];

        Layers = [.. Enumerable.Range(0, 1 + _additions.Length).Select(_ => new PathTotals(_paths.Count))];
        WeatherOnly = new(_paths.Count);
        Run();
    }

    public MonthClock Clock { get; }

    public IReadOnlyList<PathTotals> Layers { get; }

    public PathTotals WeatherOnly { get; }

    /// <summary>One path's days under the weather alone, net of additions.</summary>
    public Profile[] WeatherOnlyDays(int path)
    {
        var gross = new Profile[Clock.Days];
        WriteGross(path, gross);
        Profile[] net = [.. gross];
        foreach (var addition in _additions)
        {
            addition.AddExpected(path, gross, net);
        }

        return net;
    }

    /// <summary>
    /// For each layer, each hour's median; and for each level, each hour's quantile of the last layer.
    /// </summary>
    public (Profile[][] Medians, Profile[][] Quantiles) HourlyQuantiles(QuantileLevels levels)
    {
        var size = _paths.Count * Clock.Days;
        var buffer = ArrayPool<Profile>.Shared.Rent(2 * size);
        var gross = buffer.AsSpan(0, size);
        var load = buffer.AsSpan(size, size);
        for (var path = 0; path < _paths.Count; path++)
        {
            WriteGross(path, gross[DaysOf(path)]);
            WriteWithLevelError(path, gross[DaysOf(path)], load[DaysOf(path)]);
        }

        var medians = new List<Profile[]>();
        foreach (var addition in _additions)
        {
            medians.Add(QuantilesAcrossPaths(load, [0.5])[0]);
            for (var path = 0; path < _paths.Count; path++)
            {
                addition.AddDrawn(path, gross[DaysOf(path)], load[DaysOf(path)]);
            }
        }

        var net = QuantilesAcrossPaths(load, [0.5, .. levels.Values]);
        ArrayPool<Profile>.Shared.Return(buffer);
        return ([.. medians, net[0]], net[1..]);

        Range DaysOf(int path) => (path * Clock.Days)..((path + 1) * Clock.Days);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Run()
    {
        Span<Profile> gross = stackalloc Profile[Clock.Days];
        Span<Profile> uncertain = stackalloc Profile[Clock.Days];
        Span<Profile> expected = stackalloc Profile[Clock.Days];
        for (var path = 0; path < _paths.Count; path++)
        {
            WriteGross(path, gross);
            WriteWithLevelError(path, gross, uncertain);
            gross.CopyTo(expected);
            Layers[0].Record(path, uncertain, Clock.RealHours);
            for (var k = 0; k < _additions.Length; k++)
            {
                _additions[k].AddDrawn(path, gross, uncertain);
                _additions[k].AddExpected(path, gross, expected);
                Layers[k + 1].Record(path, uncertain, Clock.RealHours);
            }

            WeatherOnly.Record(path, expected, Clock.RealHours);
        }
    }

    /// <summary>A path's load without additions, if the level is as forecast.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteGross(int path, Span<Profile> days)
    {
        var model = _simulator.Model;
        for (var day = 0; day < days.Length; day++)
        {
            var dayOfYear = Clock.FirstDayOfYear + day;
            var shape = model.Shape.Weather(_paths.WeatherDay(path, dayOfYear)).On(_dates[day]);
            var load = (shape + (_paths.Residual(path, dayOfYear) * OutlookModel.ResidualScale(shape))) * _levels[day];
            days[day] = Profile.Max(load, _simulator.LeastGrossLoad);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteWithLevelError(int path, ReadOnlySpan<Profile> gross, Span<Profile> days)
    {
        Profile factor = (float)Math.Exp(_paths.LevelErrors[path] * _levelDeviation);
        for (var day = 0; day < days.Length; day++)
        {
            days[day] = gross[day] * factor;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Profile[][] QuantilesAcrossPaths(ReadOnlySpan<Profile> load, double[] levels)
    {
        var quantiles = Array.ConvertAll(levels, _ => new Profile[Clock.Days]);
        var sorted = new Profile[_paths.Count];
        for (var day = 0; day < Clock.Days; day++)
        {
            for (var path = 0; path < sorted.Length; path++)
            {
                sorted[path] = load[(path * Clock.Days) + day];
            }

            _paths.Sorting.Sort(sorted);
            for (var q = 0; q < levels.Length; q++)
            {
                quantiles[q][day] = SortingNetwork.Quantile(sorted, levels[q]);
            }
        }

        return quantiles;
    }
}
