using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using NodaTime;

namespace Forecasting.Series.Screening;

/// <summary>A lasting step in the load, as when a feeder gains or loses customers.</summary>
/// <param name="Start">The start of the first hour at the new level.</param>
/// <param name="Ratio">The new level over the old.</param>
public readonly record struct LevelShift(Instant Start, double Ratio)
{
    public Finding Describe(SeriesInfo info)
    {
        var time = Wording.Time(Start, info.Zone);
        var finding = UnitJumpRule.IsAnotherUnit(Ratio)
            ? Finding.Warning(
                Codes.UnitJump,
                $"From {time} the load is about {Ratio:G3} times what it was, as if in another unit. "
                    + "Forecasts are in the new one; check the series' `unit`."
            )
            : Finding.Warning(
                Codes.LevelShift,
                $"The load stepped {(Ratio > 1 ? "up" : "down")} by about {100 * Math.Abs(Ratio - 1):F0}% at "
                    + $"{time}, and stayed there. Forecasts take the new level as lasting. "
                    + "If it will end, add it to `abnormal_periods`."
            );
        return finding with { Start = Start, End = info.Step.After(Start) };
    }
}

/// <summary>Finds lasting steps in screened hours, and puts the load before them on the newest level.</summary>
public static class LevelShifts
{
    /// <summary>Each step costs a pass over the series, and one with more than this has no level to speak of.</summary>
    private const int MostShifts = 100;

    /// <summary>A series with the load before each of its steps scaled to the level after the last.</summary>
    public static HourlySeries OnNewestLevel(HourlySeries screened) => Rescaled(screened, Find(screened));

    public static List<LevelShift> Find(HourlySeries screened) =>
        Find(screened.Load, screened.Start, screened.Info, new(screened.Info.Calendar));

    /// <summary>
    /// The steps in some hours, oldest first. Holidays and declared abnormal periods are passed over.
    /// </summary>
    /// <param name="screened">The load.</param>
    /// <param name="start">The start of its first hour.</param>
    /// <param name="info">The series.</param>
    /// <param name="calendar">Its calendar.</param>
    public static List<LevelShift> Find(
        ReadOnlySpan<double> screened,
        Instant start,
        SeriesInfo info,
        WorkCalendar calendar
    )
    {
        double[] load = [.. screened];
        var holidays = calendar.Between(info.Zone.DateOf(start), info.Zone.DateOf(info.Step.After(start, load.Length)));
        foreach (var period in holidays.Select(holiday => info.Zone.DayOf(holiday.Date)).Concat(info.Abnormal))
        {
            var from = Math.Clamp(info.Step.Between(start, period.Start), 0, load.Length);
            var to = Math.Clamp(info.Step.Ceiling(period.End - start), from, load.Length);
            load.AsSpan(from..to).Fill(double.NaN);
        }

        var shifts = new List<LevelShift>();
        var searched = 0;
        while (shifts.Count < MostShifts && new LevelShiftRule(load).FirstAfter(searched) is var (hour, ratio))
        {
            shifts.Add(new(info.Step.After(start, hour), ratio));
            Multiply(load.AsSpan(0, hour), ratio);
            searched = hour;
        }

        return shifts;
    }

    /// <summary>A series with the load before each of some steps multiplied by its ratio.</summary>
    public static HourlySeries Rescaled(HourlySeries series, IEnumerable<LevelShift> shifts)
    {
        double[] load = [.. series.Load];
        foreach (var shift in shifts)
        {
            Multiply(load.AsSpan(0, series.IndexOf(shift.Start)), shift.Ratio);
        }

        return series with
        {
            Load = load,
        };
    }

    private static void Multiply(Span<double> load, double ratio)
    {
        foreach (ref var value in load)
        {
            value *= ratio;
        }
    }
}
