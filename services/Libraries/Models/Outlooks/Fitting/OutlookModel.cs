using System.Runtime.CompilerServices;
using Forecasting.Models.Hourly.Auto;
using Forecasting.Models.Numerics;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;

namespace Forecasting.Models.Outlooks.Fitting;

/// <summary>
/// What an outlook learns from a history: the load is a weather-free level, times an hourly shape, with residuals.
/// Loads are in units of <see cref="History.Unit"/>.
/// </summary>
internal sealed class OutlookModel
{
    /// <summary>With less, growth and a changing shape cannot be told from the seasons.</summary>
    public const int FewestDaysForTrend = (2 * 365) - WeatherYears.SpareDays;

    /// <summary>Residuals are shares of the shape, or of this where a net load brings the shape near zero.</summary>
    private const float LeastResidualScale = 0.25f;

    /// <summary>A day's level is taken to be no further than this factor from the yearly mean.</summary>
    private const double LargestDailyFactor = 4;

    private const int MostShifts = 4;

    private readonly double[] _pastLevels;

    private OutlookModel(
        History history,
        ClockDays load,
        IReadOnlyList<LevelShift> shifts,
        double? givenGrowthPercent,
        ParallelOptions parallel
    )
    {
        History = history;
        Shifts = shifts;
        load = load with
        {
            Values = [.. load.Values.Select((day, index) => day * (float)Math.Exp(LaterShifts(index)))],
        };
        var means = YearlyMean.Of(Array.ConvertAll(load.Values, day => (double)day.Abs().Mean));
        var relative = load with { Values = [.. load.Values.Zip(means, (day, mean) => day * (float)(1 / mean))] };
        var hasTrend = history.Days >= FewestDaysForTrend;
        Shape = new(relative, history.Weather, history.Info, hasTrend, parallel);

        var residuals = new Profile[means.Length];
        var levels = new double[means.Length];
        for (var day = load.First; day < load.End; day++)
        {
            var index = day - load.First;
            if (!history.Weather.Measured.IsWhole(day))
            {
                residuals[index] = float.NaN;
                levels[index] = double.NaN;
                continue;
            }

            var years = YearsFromEnd(day);
            var fitted = Shape.Weather(day).On(Shape.Date(day)) + ((float)years * Shape.Drift);
            var scale = ResidualScale(fitted);
            residuals[index] = (relative[day] - fitted) / scale;
            var factor = 1 + ((relative[day] - fitted).Mean / scale.Mean);
            var bounded = Math.Clamp(factor, 1 / LargestDailyFactor, LargestDailyFactor);
            levels[index] = Math.Log(means[index] * bounded) + (Shape.Drift.Mean * years);
        }

        Residuals = load with { Values = residuals };
        DailyLevels = levels;
        _pastLevels = YearlyMean.Of(levels);

        Trend = new(levels, givenGrowthPercent, hasTrend);
        HasExported = load.Values.Any(day => day.FillGaps(0).Lowest < 0);
    }

    public History History { get; }

    public LoadShape Shape { get; }

    /// <summary>What the shape leaves unexplained, as shares of <see cref="ResidualScale"/>.</summary>
    public ClockDays Residuals { get; }

    /// <summary>The logarithm of each day's weather-free level, restated for later steps, with NaN at gaps.</summary>
    public double[] DailyLevels { get; }

    public LevelTrend Trend { get; }

    /// <summary>The lasting steps in the level, by their day of the history.</summary>
    public IReadOnlyList<LevelShift> Shifts { get; }

    /// <summary>Whether the load has ever been negative.</summary>
    public bool HasExported { get; }

    /// <summary>
    /// Fits a history. Where its level has stepped, the load before the step is restated at the later level.
    /// </summary>
    /// <param name="history">The history.</param>
    /// <param name="load">Its load, without the additions that are already built.</param>
    /// <param name="givenGrowthPercent">The caller's own growth, if any.</param>
    /// <param name="parallel">The threads.</param>
    public static OutlookModel Fit(
        History history,
        ClockDays load,
        double? givenGrowthPercent,
        ParallelOptions parallel
    )
    {
        var model = FitWith([]);
        while (model.Shifts.Count < MostShifts && LevelShift.Largest(model.DailyLevels) is { } shift)
        {
            // The first fit took some of the step for a season, so the second shows what is left of it.
            var second = FitWith([.. model.Shifts, shift]);
            var rest = LevelShift.At(second.DailyLevels, shift.Day).Size;
            model = FitWith([.. model.Shifts, shift with { Size = shift.Size + rest }]);
        }

        return model;

        OutlookModel FitWith(List<LevelShift> shifts) => new(history, load, shifts, givenGrowthPercent, parallel);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Profile ResidualScale(in Profile shape) => Profile.Max(shape.Abs(), LeastResidualScale);

    /// <summary>The time from the end of the history to the middle of a day.</summary>
    public double YearsFromEnd(int day) => (day + 0.5 - History.End) / ClockDays.DaysPerYear;

    /// <summary>The logarithm of the level in the year around a day of the history.</summary>
    public double PastLevel(int day) =>
        _pastLevels[Math.Clamp(day - History.First, 0, _pastLevels.Length - 1)] - LaterShifts(day - History.First);

    /// <summary>The mean of the daily levels in each whole calendar year that has most of its days.</summary>
    public AnnualSeries YearlyLevels()
    {
        var firstYear = LocalDays.FromDayNumber(History.First).Year;
        var years = Enumerable.Range(firstYear, History.LastWholeYear - firstYear + 1);
        return new(History.Info, firstYear, [.. years.Select(MeanLevel)]);

        double MeanLevel(int year)
        {
            var days = Enumerable.Range(ClockDays.StartOf(year) - History.First, (int)ClockDays.DaysPerYear);
            var known = days.Select(DailyLevels.At).Where(double.IsFinite).ToList();
            return known.Count > ClockDays.DaysPerYear * 3 / 4 ? known.Average() : double.NaN;
        }
    }

    private double LaterShifts(int index) => Shifts.Where(shift => shift.Day > index).Sum(shift => shift.Size);
}
