using Forecasting.Series.Calendars;
using NodaTime;

namespace Forecasting.Series.Data;

/// <summary>What a series is, apart from its values.</summary>
/// <param name="Id">The name that the caller chose.</param>
public sealed record SeriesInfo(string Id)
{
    /// <summary>The unit's name. Values are never converted.</summary>
    public string Unit { get; init; } = "";

    /// <summary>The clock that the load's users live by.</summary>
    public DateTimeZone Zone { get; init; } = DateTimeZone.Utc;

    /// <summary>The time that one reading covers. Series of days and of years follow the calendar instead.</summary>
    public Step Step { get; init; } = Step.Hour;

    public CalendarSpec Calendar { get; init; } = new();

    /// <summary>Outages, curtailments and lockdowns that the caller has declared.</summary>
    public IReadOnlyList<Interval> Abnormal { get; init; } = [];

    /// <summary>The typical error of its temperature forecasts a day ahead. Zero when none was declared.</summary>
    public double WeatherErrorCelsius { get; init; }

    /// <summary>The weather stations that it refers to, until their values have been joined to it.</summary>
    public IReadOnlyList<string> Stations { get; init; } = [];

    /// <summary>Whether an instant lies in a period that the caller has declared abnormal.</summary>
    public bool IsAbnormal(Instant time) => Abnormal.Count > 0 && Abnormal.Any(period => period.Contains(time));

    /// <summary>Whether any of a local day does.</summary>
    public bool IsAbnormal(LocalDate date) => Abnormal.Count > 0 && OverlapsAbnormal(Zone.DayOf(date));

    private bool OverlapsAbnormal(Interval time) =>
        Abnormal.Any(period => period.Start < time.End && period.End > time.Start);
}
