using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using NodaTime;

namespace Forecasting.Models.Outlooks.Fitting;

/// <summary>The regressors that a date gives, whatever its weather.</summary>
internal sealed class DateTerms(SeriesInfo info)
{
    private const int Harmonics = 4;

    private readonly WorkCalendar _calendar = new(info.Calendar);

    /// <summary>A date's own terms, and those by which its heating and its cooling are multiplied.</summary>
    public (float[] Own, float[] WithWeather) Of(LocalDate date)
    {
        var today = DayKind.Of(date, _calendar);
        var off = Flag(today.IsOff);
        var angle = MathF.Tau * date.DayOfYear / (float)ClockDays.DaysPerYear;
        var (sine, cosine) = MathF.SinCos(angle);

        List<float> terms = [1];
        for (var weekday = IsoDayOfWeek.Monday; weekday <= IsoDayOfWeek.Sunday; weekday++)
        {
            terms.Add(Flag(!today.IsHoliday && date.DayOfWeek == weekday));
        }

        for (var harmonic = 1; harmonic <= Harmonics; harmonic++)
        {
            terms.Add(MathF.Sin(harmonic * angle));
            terms.Add(MathF.Cos(harmonic * angle));
        }

        terms.Add(off * sine);
        terms.Add(off * cosine);
        terms.Add(Flag(info.Zone.AtLeniently(date.At(LocalTime.Noon)).IsDaylightSavingTime()));
        terms.Add(Flag(today.IsHoliday));
        terms.Add(Flag(today is { IsHoliday: true, IsWeekend: false }));
        terms.Add(Flag(!today.IsOff && _calendar.HolidayOn(date.PlusDays(1)) is not null));
        terms.Add(Flag(!today.IsOff && _calendar.HolidayOn(date.PlusDays(-1)) is not null));
        terms.Add(Flag(IsYearEnd(date)));
        terms.Add(Flag(IsYearEnd(date) && !today.IsOff));
        return ([.. terms], [sine, cosine, off]);
    }

    private static float Flag(bool condition) => condition ? 1 : 0;

    /// <summary>Many businesses close from Christmas Eve to the day after New Year's.</summary>
    private static bool IsYearEnd(LocalDate date) => date is { Month: 12, Day: >= 24 } or { Month: 1, Day: <= 2 };
}
