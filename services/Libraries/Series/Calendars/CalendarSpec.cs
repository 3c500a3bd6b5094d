using NodaTime;

namespace Forecasting.Series.Calendars;

/// <summary>A day off.</summary>
/// <param name="Date">The local date.</param>
/// <param name="Name">Occurrences are matched by name; an observed substitute day has its own.</param>
/// <param name="IsEstimate">True for a lunar date that was computed, since the real one follows a sighting.</param>
public readonly record struct Holiday(LocalDate Date, string Name, bool IsEstimate = false);

/// <summary>A caller's description of which days are worked.</summary>
public sealed record CalendarSpec
{
    /// <summary>ISO 3166 countries or regions, such as <c>US</c> or <c>CA-ON</c>.</summary>
    public IReadOnlyList<string> Codes { get; init; } = [];

    /// <summary>The caller's own dates, which override computed ones of the same name.</summary>
    public IReadOnlyList<Holiday> Holidays { get; init; } = [];

    /// <summary>The weekly days off. Empty means the country's usual ones, or else Saturday and Sunday.</summary>
    public IReadOnlyList<IsoDayOfWeek> Weekend { get; init; } = [];

    /// <summary>The caller's own seasons. <see cref="CalendarSeasons"/> adds those that can be computed.</summary>
    public IReadOnlyList<CalendarSeason> Seasons { get; init; } = [];

    public bool HasHolidays => Codes.Count > 0 || Holidays.Count > 0;
}
