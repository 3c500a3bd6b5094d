using Forecasting.Models.Hourly.Auto;
using Forecasting.Models.Numerics;
using Forecasting.Models.Outlooks.Fitting;
using MathNet.Numerics.Distributions;

namespace Forecasting.Models.Outlooks.Simulation;

/// <summary>
/// The random draws of an outlook: for each path, a year of weather, a shift of its dates, blocks of past residuals and
/// an error in the level. Every year and scenario uses the same draws, so that differences between them are not noise.
/// They depend only on the seed and the span of the history, so the paths of series that share it can be summed.
/// </summary>
internal sealed class Paths
{
    /// <summary>Weather is moved up to this many days either way, so that a heat wave falls on every weekday.</summary>
    public const int LargestShift = 14;

    /// <summary>Residuals are drawn in blocks this long, which keeps their persistence.</summary>
    private const int BlockDays = 14;

    /// <summary>Older residuals come from a load that has since changed.</summary>
    private const int ResidualYears = 4;

    /// <summary>A season may run to the end of the year after the one that it starts in.</summary>
    private const int Days = 2 * 366;

    private readonly LoadShape _shape;
    private readonly WeatherEffect?[] _normalWeather = new WeatherEffect?[Days];
    private readonly WeatherYears _weather;
    private readonly int[] _weatherStarts;
    private readonly int _residualStart;
    private readonly Profile[] _residuals;
    private readonly short[][] _residualRows;

    public Paths(OutlookModel model, int count, int seed)
    {
        Count = count;
        Seed = seed;
        _shape = model.Shape;
        _weather = model.History.Weather;
        _weatherStarts = [.. Enumerable.Range(0, count).Select(WeatherStart)];

        var random = new Random(seed);
        LevelErrors = Array.ConvertAll(Strata.Shuffled(count, random), level => Normal.InvCDF(0, 1, level));

        var history = model.History;
        var years = Math.Clamp(
            (int)((history.End - history.First + WeatherYears.SpareDays + 1) / ClockDays.DaysPerYear),
            1,
            ResidualYears
        );
        _residualStart = ClockDays.YearsFrom(history.End, -years);
        _residuals =
        [
            .. Enumerable
                .Range(_residualStart, history.End - _residualStart)
                .Select(model.Residuals.FilledFromOtherYears),
        ];
        var newYear = ClockDays.StartOf(history.LastWholeYear + 1);
        _residualRows = [.. Enumerable.Range(0, count).Select(_ => DrawResidualRows(random, newYear, years))];
    }

    public int Count { get; }

    public int Seed { get; }

    /// <summary>Each path's error in the level, in standard deviations.</summary>
    public double[] LevelErrors { get; }

    /// <summary>Sorts each hour across the paths.</summary>
    public SortingNetwork Sorting => field ??= new(Count);

    /// <summary>The mean effect of the paths' weather on a day, counted from 0 on 1 January.</summary>
    public WeatherEffect NormalWeather(int dayOfYear) => _normalWeather[dayOfYear] ??= MeanWeather(dayOfYear);

    /// <summary>The day of the weather record that a path has on a day, counted from 0 on 1 January.</summary>
    public int WeatherDay(int path, int dayOfYear) => _weather.InRing(_weatherStarts[path] + dayOfYear);

    public ref readonly Profile Residual(int path, int dayOfYear) => ref _residuals[_residualRows[path][dayOfYear]];

    private WeatherEffect MeanWeather(int dayOfYear)
    {
        Profile own = 0;
        Profile heating = 0;
        Profile cooling = 0;
        for (var path = 0; path < Count; path++)
        {
            ref readonly var weather = ref _shape.Weather(WeatherDay(path, dayOfYear));
            own += weather.Own;
            heating += weather.Heating;
            cooling += weather.Cooling;
        }

        return new(own / Count, heating / Count, cooling / Count);
    }

    /// <summary>The years take turns, and the shifts are spread evenly over the paths.</summary>
    private int WeatherStart(int path)
    {
        var year = _weather.Years[path % _weather.Years.Count];
        var shift = (int)((path + 0.5) * ((2 * LargestShift) + 1) / Count) - LargestShift;
        return ClockDays.StartOf(year) + shift;
    }

    /// <summary>
    /// Each block comes from near the same date in one of the last years. The first is cut short at random.
    /// </summary>
    private short[] DrawResidualRows(Random random, int newYear, int years)
    {
        var rows = new short[Days];
        for (var blockStart = -random.Next(BlockDays); blockStart < Days; blockStart += BlockDays)
        {
            var source =
                ClockDays.YearsFrom(newYear, random.Next(years)) + random.Next(-LargestShift, LargestShift + 1);
            for (var day = Math.Max(0, blockStart); day < Math.Min(Days, blockStart + BlockDays); day++)
            {
                rows[day] = (short)((source + day - _residualStart + _residuals.Length) % _residuals.Length);
            }
        }

        return rows;
    }
}
