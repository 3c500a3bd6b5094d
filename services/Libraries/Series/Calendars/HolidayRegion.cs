using System.Collections.Concurrent;
using Forecasting.Series.Problems;
using NodaTime;

namespace Forecasting.Series.Calendars;

/// <summary>The holidays and weekend of one country or region. There is one instance a code, which keeps the years computed.</summary>
internal sealed class HolidayRegion
{
    private static readonly Dictionary<string, HolidayRegion> ByCode = MiddleEastHolidays
        .Regions()
        .Concat(PackagedHolidays.Regions())
        .ToDictionary(region => region.Code, StringComparer.OrdinalIgnoreCase);

    private readonly Func<int, IEnumerable<Holiday>> rules;
    private readonly ConcurrentDictionary<int, HolidayYear> years = new(concurrencyLevel: 1, capacity: 7);

    /// <param name="code">The ISO 3166 code.</param>
    /// <param name="rules">A year's holidays. They may spill into the years on either side.</param>
    public HolidayRegion(string code, Func<int, IEnumerable<Holiday>> rules) => (Code, this.rules) = (code, rules);

    public string Code { get; }

    public bool HasEstimates { get; init; }

    public Func<LocalDate, bool> IsWeekend { get; init; } = date => date.DayOfWeek >= IsoDayOfWeek.Saturday;

    public static HolidayRegion For(string code)
    {
        var typed = code.Trim().Replace('_', '-').ToUpperInvariant();
        typed = typed == "UK" || typed.StartsWith("UK-", StringComparison.Ordinal) ? "GB" + typed[2..] : typed;
        if (ByCode.TryGetValue(typed, out var region))
        {
            return region;
        }

        var country = typed.Split('-')[0];
        var choices = ByCode.ContainsKey(country)
            ? ByCode.Keys.Where(key => key.StartsWith(country, StringComparison.Ordinal))
            : ByCode.Keys.Where(key => key.Length == 2);

        // Any two codes are within two keystrokes of each other, so only a longer text that starts with one earns a guess.
        var guess = choices.Where(key => typed.StartsWith(key, StringComparison.Ordinal)).MaxBy(key => key.Length);
        throw new ForecastingException(
            Codes.UnknownHolidayCode,
            $"There is no holiday calendar '{code}'. {(guess is null ? "" : $"Did you mean '{guess}'? ")}"
                + $"Choose from: {string.Join(", ", choices.Order(StringComparer.Ordinal))}; or give a file of date,name."
        );
    }

    public HolidayYear Year(int year) => years.GetOrAdd(year, static (year, self) => self.Compute(year), this);

    // Outside these years neither today's laws nor the lunar tables mean anything.
    private HolidayYear Compute(int year) =>
        year is < 1902 or > 2200 ? HolidayYear.Empty : new(year, Enumerable.Range(year - 1, 3).SelectMany(rules));
}
