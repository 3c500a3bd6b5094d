using Forecasting.Models.Numerics;
using Forecasting.Models.Weather;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using Forecasting.Series.Screening;
using NodaTime;

namespace Forecasting.Models.Holidays.Occurrences;

/// <summary>The daily peaks and temperatures known at an origin, from which holidays' inputs are made.</summary>
internal sealed class KnownDays(DailySeries days, WorkCalendar calendar)
{
    /// <summary>Working days further than this before a holiday no longer describe its season.</summary>
    public const int FreshDays = 14;

    private const int DaysAveraged = 4;

    public WorkCalendar Calendar => calendar;

    /// <param name="series">Hours or days.</param>
    /// <param name="from">Earlier hours are not needed.</param>
    /// <param name="origin">
    /// Later load is hidden, and later weather is taken from the forecasts issued by then, where there are any.
    /// </param>
    /// <param name="screen">Whether bad readings become gaps.</param>
    /// <param name="findings">Hears what screening found.</param>
    public static KnownDays Of(LoadSeries series, Instant? from, Instant origin, bool screen, List<Finding> findings)
    {
        var calendar = HolidayForecaster.CalendarOf(series.Info);
        if (series is not HourlySeries all)
        {
            var known = (DailySeries)series.KnownAt(origin);
            findings.AddRange(screen ? Screener.Leaps(known) : []);
            return new(
                known with
                {
                    TemperatureCelsius = screen ? Possible(known.TemperatureCelsius) : known.TemperatureCelsius,
                },
                calendar
            );
        }

        var hours = StationMix.WithMeanTemperature(all.Slice(from is { } start ? all.IndexOf(start) : 0, all.Count));
        var past = hours.Slice(0, Math.Min(hours.IndexOf(origin), hours.LoadCount));
        past = past with { Inputs = past.Inputs.Where(input => input.Key == InputNames.Temperature).ToDictionary() };
        if (screen && past.Count > 0)
        {
            (past, var found) = Screener.Screen(past);
            findings.AddRange(found);
            past = LevelShifts.OnNewestLevel(past);
        }

        var issued = hours
            .IssuedWeather.Where(value =>
                value.Input == InputNames.Temperature
                && value.Issued <= origin
                && hours.Step.After(value.Start) > origin
                && WeatherRules.IsPossible(value.Input, value.Value)
            )
            .Where(value => value.Start >= hours.Start && value.Start < origin + Duration.FromDays(366))
            .OrderBy(value => value.Issued)
            .ToList();
        var count = issued.Select(value => hours.IndexOf(value.Start) + 1).Append(hours.Count).Max();
        var temperature = Padded(
            [
                .. past.Inputs.GetValueOrDefault(InputNames.Temperature, []),
                .. Possible(hours.Inputs.GetValueOrDefault(InputNames.Temperature, []).Skip(past.Count)),
            ],
            count
        );
        foreach (var value in issued)
        {
            temperature[hours.IndexOf(value.Start)] = value.Value;
        }

        return new(
            (
                hours with
                {
                    Load = Padded(past.Load, count),
                    Inputs = new Dictionary<string, double[]> { [InputNames.Temperature] = temperature },
                }
            ).ToDays(),
            calendar
        );
    }

    /// <summary>Every holiday whose peak is known, oldest first, but for those in an abnormal period.</summary>
    public IEnumerable<Occurrence> Occurrences() =>
        calendar
            .Between(days.FirstDate, days.DateAt(days.LoadCount - 1))
            .Where(holiday => double.IsFinite(PeakOn(holiday.Date)) && !IsAbnormal(holiday.Date))
            .Select(holiday => new Occurrence(
                holiday.Name,
                holiday.Date,
                PeakOn(holiday.Date),
                Inputs(
                    [.. Latest(holiday.Date, working: true).Where(day => day >= holiday.Date.PlusDays(-2 * FreshDays))],
                    TemperatureOn(holiday.Date)
                )
            ));

    public bool IsAbnormal(LocalDate date) => days.Info.IsAbnormal(date);

    public double PeakOn(LocalDate date) => days.Load.At(days.IndexOf(date));

    public double TemperatureOn(LocalDate date) => days.TemperatureCelsius.At(days.IndexOf(date));

    /// <summary>The last four complete working days, or days off, before a date. The newest comes first.</summary>
    public List<LocalDate> Latest(LocalDate before, bool working)
    {
        var found = new List<LocalDate>();
        for (var day = Math.Min(days.IndexOf(before), days.Count) - 1; day >= 0 && found.Count < DaysAveraged; day--)
        {
            var date = days.DateAt(day);
            if (double.IsFinite(days.Load[day]) && calendar.IsWorkingDay(date) == working)
            {
                found.Add(date);
            }
        }

        return found;
    }

    /// <summary>How many of the four working days before a date are not among those given.</summary>
    public int Unseen(LocalDate date, List<LocalDate> seen) =>
        Enumerable
            .Range(1, 2 * FreshDays)
            .Select(back => date.PlusDays(-back))
            .Where(calendar.IsWorkingDay)
            .Take(DaysAveraged)
            .Count(day => !seen.Contains(day));

    public Triangle[] Inputs(List<LocalDate> workingDays, double holidayTemperature) =>
        [
            Triangle.Of(workingDays.Select(PeakOn)),
            Triangle.Of(workingDays.Select(TemperatureOn)),
            new(holidayTemperature),
        ];

    private static double[] Possible(IEnumerable<double> temperatures) =>
        [.. temperatures.Select(value => WeatherRules.IsPossible(InputNames.Temperature, value) ? value : double.NaN)];

    private static double[] Padded(double[] values, int count) =>
        [.. values, .. Enumerable.Repeat(double.NaN, count - values.Length)];
}
