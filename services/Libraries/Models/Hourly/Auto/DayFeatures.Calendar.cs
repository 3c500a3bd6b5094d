using Forecasting.Models.Numerics;
using NodaTime;

namespace Forecasting.Models.Hourly.Auto;

internal sealed partial class DayFeatures
{
    private const int Ramadan = 9;
    private const float TrendYears = 4;
    private const float HolidayWeight = 2;
    private const float ProductWeight = 0.5f;

    /// <summary>Waves of one to four cycles a day, and two measures of the time since midnight.</summary>
    private static readonly Profile[] s_clock =
    [
        .. Enumerable
            .Range(2, 8)
            .Select(k => ByHour(hour => MathF.Sin((MathF.Tau * (k / 2) * hour / 24) + (k % 2 * MathF.PI / 2)))),
        ByHour(hour => (hour - 11.5f) / 7),
        ByHour(hour => 2 * MathF.Exp(-hour / 3f)),
    ];

    private float _yearSine;
    private float _yearCosine;

    private static Profile ByHour(Func<int, float> value) =>
        Profile.Of([.. Enumerable.Range(0, Profile.Hours).Select(value)]);

    private float Saving(int daysAgo) =>
        _table
            .Info.Zone.GetZoneInterval(_table.Info.Zone.AtLeniently(Kind(daysAgo).Date.At(LocalTime.Noon)).ToInstant())
            .Savings.Seconds / 3600f;

    private float WeekdayHoliday(int daysAgo) => Flag(Kind(daysAgo) is { IsHoliday: true, IsWeekend: false });

    private void AddCalendar()
    {
        var today = Kind(0);
        foreach (var wave in s_clock)
        {
            Add(wave);
        }

        for (int day = 1, weekday = (int)today.Date.DayOfWeek; day <= 7; day++)
        {
            Add(Flag(weekday == day));
        }

        foreach (var daysAgo in (ReadOnlySpan<int>)[-1, 0, 1])
        {
            Add(Flag(Kind(daysAgo).IsOff));
            Add(HolidayWeight * WeekdayHoliday(daysAgo));
        }

        Add(HolidayWeight * Flag(today.IsHoliday));
        Add(WeekdayHoliday(2));
        Add(WeekdayHoliday(7));
        Add(HolidayWeight * Flag(!today.IsOff && Kind(1).IsOff && Kind(-1).IsOff));
        Add(Flag(today.IsWeekend) * (WeekdayHoliday(1) + WeekdayHoliday(2) + WeekdayHoliday(-1) + WeekdayHoliday(-2)));
        var (inWeek, inReference) = (0f, 0f);
        for (var lag = 1; lag <= 14; lag++)
        {
            (inWeek, inReference) = (
                inWeek + (lag <= 7 ? WeekdayHoliday(lag) : 0),
                inReference + (_likeness[lag] * Flag(Kind(lag).IsHoliday))
            );
        }

        Add(0.5f * inWeek);
        Add(2 * inReference);
        var saving = Saving(0);
        Add(saving - Saving(1));
        Add(saving - Saving(7));
        if (Layout.KeepsRamadan)
        {
            foreach (var daysAgo in (ReadOnlySpan<int>)[0, 1, 7])
            {
                Add(HolidayWeight * Flag(Kind(daysAgo).Date.WithCalendar(CalendarSystem.IslamicBcl).Month == Ramadan));
            }
        }

        (_yearSine, _yearCosine) = Layout.HasSeasons
            ? MathF.SinCos(MathF.Tau * today.Date.DayOfYear / 365.25f)
            : (0, 0);
        if (Layout.HasSeasons)
        {
            Add(saving);
            Add(_yearSine);
            Add(_yearCosine);
            Add(2 * _yearSine * _yearCosine);
            Add((_yearCosine * _yearCosine) - (_yearSine * _yearSine));

            // The trend is held after training: carrying it on is left to the lags.
            Add(1 + (Math.Min(_table.FirstDay + _row - Layout.LastDay, 0) / (365 * TrendYears)));
            foreach (var centre in (ReadOnlySpan<int>)[-9, -6, -3, 0, 4])
            {
                Add(HolidayWeight * Math.Max(0, 1 - (Math.Abs(DaysFromNewYear() - centre) / 3f)));
            }
        }

        for (var k = 0; k < Layout.Holidays.Count; k++)
        {
            Add(HolidayWeight * Flag(today.Holiday == Layout.Holidays[k]));
        }
    }

    private int DaysFromNewYear() => Kind(0).Date is var date && date.Month == 12 ? date.Day - 32 : date.DayOfYear - 1;

    private void AddCalendarProducts()
    {
        var (today, off) = (Kind(0), Flag(Kind(0).IsOff));

        // What yesterday and last week say of today depends on the kinds of day that they were.
        foreach (
            var kind in (ReadOnlySpan<bool>)
                [
                    today.IsOff && !Kind(1).IsOff,
                    today.IsOff && Kind(1).IsOff,
                    !today.IsOff && Kind(1).IsOff,
                    today.IsHoliday,
                ]
        )
        {
            Add(Flag(kind));
            Add(ProductWeight * Flag(kind) * (_load[1] - Reference));
            Add(ProductWeight * Flag(kind) * (_load[7] - Reference));
            Add(ProductWeight * Flag(kind) * (_load[1][23] - Reference[23]));
        }

        Add(WeekdayHoliday(7) * (_load[7] - Reference));
        for (var k = 0; k < Layout.Holidays.Count; k++)
        {
            Add(Flag(Kind(1).Holiday == Layout.Holidays[k]));
            Add(Flag(Kind(-1).Holiday == Layout.Holidays[k]));
        }

        if (!Layout.HasSeasons)
        {
            return;
        }

        for (int day = -11, fromNewYear = DaysFromNewYear(); day < 7; day++)
        {
            Add(HolidayWeight * Flag(fromNewYear == day) * (1 - (0.5f * off)));
        }

        var (sine, cosine) = (_yearSine, _yearCosine);
        for (var wave = 1; wave <= 6; wave++)
        {
            if (wave > 2)
            {
                Add(ProductWeight * sine);
                Add(ProductWeight * cosine);
            }

            if (wave <= 2)
            {
                Add(ProductWeight * off * sine);
                Add(ProductWeight * off * cosine);
                Add(ProductWeight * Flag(Kind(1).IsOff) * sine);
                Add(ProductWeight * Flag(Kind(1).IsOff) * cosine);
            }

            (sine, cosine) = ((sine * _yearCosine) + (cosine * _yearSine), (cosine * _yearCosine) - (sine * _yearSine));
        }
    }
}
