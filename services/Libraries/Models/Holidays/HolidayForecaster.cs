using Forecasting.Models.Methods;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Problems;
using NodaTime;

namespace Forecasting.Models.Holidays;

/// <summary>Drives any holiday method.</summary>
public static class HolidayForecaster
{
    private const int DefaultDays = 14;
    private const int MostYearsAhead = 2;

    public static Fitted<IHolidayModel> Fit(IHolidayMethod method, LoadSeries history, bool screen, FitContext context)
    {
        CalendarOf(history.Info);
        if (history.LoadCount == 0)
        {
            throw new ForecastingException(
                Codes.NoLoad,
                $"The series '{history.Info.Id}' has no load before the origin. Add readings, or move the origin."
            );
        }

        var (model, report) = method.Fit(history, screen, context);
        var unused = UnusedInputs.Of(
            method,
            history,
            model.Inputs ?? (method.UsesWeather ? [InputNames.Temperature] : []),
            report.Findings
        );
        return new(model, report with { Findings = [.. report.Findings, .. unused] });
    }

    /// <param name="model">A model from <see cref="Fit"/>, or one that was stored.</param>
    /// <param name="known">Load up to the origin, and any weather after it.</param>
    /// <param name="origin">When the forecast is made.</param>
    /// <param name="holidays">The days to forecast, in order.</param>
    /// <param name="levels">The quantiles wanted.</param>
    public static HolidayForecast Forecast(
        IHolidayModel model,
        LoadSeries known,
        Instant origin,
        IReadOnlyList<Holiday> holidays,
        QuantileLevels levels
    )
    {
        var forecast = model.Forecast(known, origin, holidays, levels);
        var today = known.Info.Zone.DateOf(origin);
        var unknown = CalendarOf(known.Info).FindingsBetween(today, holidays.Count > 0 ? holidays[^1].Date : today);
        forecast = forecast with { Findings = [.. forecast.Findings, .. unknown] };

        // Load that has never been negative is not forecast to be.
        return known.Load.Any(load => load < 0)
            ? forecast
            : forecast with
            {
                Peaks = [.. forecast.Peaks.Select(NotNegative)],
            };

        static HolidayPeak NotNegative(HolidayPeak peak) =>
            peak with
            {
                Load = Math.Max(0, peak.Load),
                Quantiles = [.. peak.Quantiles.Select(load => Math.Max(0, load))],
            };
    }

    /// <summary>
    /// The holidays from <paramref name="first"/> to <paramref name="last"/>: by default those of the next 14 days, or
    /// else the next one.
    /// </summary>
    /// <exception cref="ForecastingException">There is no calendar, or no holiday then.</exception>
    public static IReadOnlyList<Holiday> Coming(SeriesInfo info, Instant origin, LocalDate? first, LocalDate? last)
    {
        var calendar = CalendarOf(info);
        var today = info.Zone.DateOf(origin);
        var from = first ?? today;
        var latest = today.PlusYears(MostYearsAhead);
        if (from < today || from > latest || last > latest)
        {
            throw new ForecastingException(
                Codes.DatesOutOfReach,
                $"Holidays can be forecast from the origin, {today.Iso()}, to {latest.Iso()}. "
                    + "Choose dates between those, or move the origin; a backtest scores past holidays."
            );
        }

        List<Holiday> holidays = [.. calendar.Between(from, last ?? from.PlusDays(DefaultDays - 1))];
        if (holidays.Count == 0 && last is null)
        {
            holidays.AddRange(calendar.Between(from, latest).Take(1));
        }

        return holidays.Count > 0
            ? holidays
            : throw new ForecastingException(
                Codes.NoHolidays,
                $"The calendar has no holiday from {from.Iso()} to {(last ?? latest).Iso()}. "
                    + "Choose other dates, or add days with `calendar`."
            );
    }

    /// <exception cref="ForecastingException">The series names no holidays.</exception>
    internal static WorkCalendar CalendarOf(SeriesInfo info) =>
        info.Calendar.HasHolidays
            ? new(info.Calendar)
            : throw new ForecastingException(
                Codes.CalendarMissing,
                "Holiday forecasts need a holiday calendar. Give `calendar` a code such as US or CA-ON, or a "
                    + "file of date,name."
            )
            {
                Field = "series.calendar",
            };
}
