using Forecasting.Models.Outlooks.Fitting;
using Forecasting.Models.Planning;

namespace Forecasting.Models.Outlooks.Simulation;

/// <summary>The weather-free level on one day.</summary>
/// <param name="Log">Its logarithm.</param>
/// <param name="Deviation">The standard error of that.</param>
/// <param name="DriftYears">How many years' worth of the shape's drift apply.</param>
internal readonly record struct DayLevel(double Log, double Deviation, double DriftYears);

/// <summary>The level through the years of one scenario: the load's own trend, the drivers', or the caller's.</summary>
internal sealed class LevelPath
{
    /// <summary>A change of shape, such as rooftop solar makes, is carried on at half its pace, and fades.</summary>
    private const double DriftShare = 0.5;
    private const double DriftDamping = 0.9;

    private readonly OutlookModel _model;

    /// <summary>From the last whole year on: each year's growth and its variance, where there are drivers.</summary>
    private readonly double[] _growth = [];
    private readonly double[] _variance = [];
    private readonly double[] _departure = [];

    /// <param name="model">The history's trend.</param>
    /// <param name="drivers">The regression on the drivers, if there are any.</param>
    /// <param name="scenario">The scenario.</param>
    /// <param name="lastYear">The last year forecast.</param>
    public LevelPath(OutlookModel model, DriverRegression? drivers, string scenario, int lastYear)
    {
        _model = model;
        if (drivers is null)
        {
            return;
        }

        var firstYear = model.History.LastWholeYear;
        int[] years = [.. Enumerable.Range(firstYear, lastYear - firstYear + 1)];
        _departure = [.. years.Select(drivers.Departure(scenario))];
        if (!model.Trend.IsGiven)
        {
            _growth = Array.ConvertAll(years, year => drivers.Growth(year, TrendAt(year) - TrendAt(firstYear)));
            _variance = Array.ConvertAll(years, drivers.Variance);
        }

        double TrendAt(int year) => model.Trend.Change(model.YearsFromEnd(MiddleOf(year)));
    }

    /// <summary>The level as it was on a day of the history, with nothing uncertain.</summary>
    public static DayLevel Past(OutlookModel model, int day) =>
        new(model.PastLevel(day), Deviation: 0, model.YearsFromEnd(day));

    public DayLevel On(int day)
    {
        var trend = _model.Trend;
        var years = _model.YearsFromEnd(day);
        var change = trend.Change(years);
        var deviation = trend.Deviation(Math.Max(0, years));
        if (_growth.Length > 0)
        {
            change = BetweenMidYears(_growth, day) - BetweenMidYears(_growth, _model.History.End);
            deviation = Math.Max(trend.Deviation(0), Math.Sqrt(Math.Max(0, BetweenMidYears(_variance, day))));
        }

        var departure = _departure.Length > 0 ? BetweenMidYears(_departure, day) : 0;
        return new(
            trend.Level + change + departure,
            deviation,
            DriftShare * LevelTrend.DampedYears(years, DriftDamping)
        );
    }

    private static int MiddleOf(int year) => ClockDays.StartOf(year, monthOffset: 6);

    /// <summary>A straight line between the middles of the years, which runs on past the last.</summary>
    private double BetweenMidYears(double[] yearly, int day)
    {
        var position = (day - MiddleOf(_model.History.LastWholeYear)) / ClockDays.DaysPerYear;
        var before = Math.Clamp((int)position, 0, yearly.Length - 2);
        return double.Lerp(yearly[before], yearly[before + 1], position - before);
    }
}
