using Forecasting.Models.Saved;
using Forecasting.Series.Calendars;
using NodaTime;

namespace Forecasting.Models.Holidays.Occurrences;

/// <summary>
/// A triangular fuzzy number, from centre − spread to centre + spread. An unknown one has NaN for its centre.
/// </summary>
internal readonly record struct Triangle(double Centre, double Spread = 0)
{
    public bool IsKnown => double.IsFinite(Centre);

    /// <summary>The mean and the population standard deviation of the values that are known.</summary>
    public static Triangle Of(IEnumerable<double> values)
    {
        var known = values.Where(double.IsFinite).DefaultIfEmpty(double.NaN).ToList();
        var mean = known.Average();
        return new(mean, Math.Sqrt(known.Average(value => (value - mean) * (value - mean))));
    }
}

/// <summary>One holiday in one year.</summary>
/// <param name="Name">What its occurrences are matched by.</param>
/// <param name="Date">The local date.</param>
/// <param name="Peak">Y, or NaN for one still to come.</param>
/// <param name="Inputs">X1, X2 and X3 of Li et al. (2024).</param>
internal sealed record Occurrence(string Name, LocalDate Date, double Peak, Triangle[] Inputs)
{
    public const int RecentPeak = 0;
    public const int RecentTemperature = 1;
    public const int HolidayTemperature = 2;

    public static IReadOnlyList<string> InputNames { get; } =
    ["recent_peak", "recent_temperature", "holiday_temperature"];

    public static Occurrence Load(SavedOccurrence saved) =>
        new(
            saved.Name,
            LocalDays.ParseIso(saved.Date, "model"),
            saved.Peak,
            [.. saved.Centres.Zip(saved.Spreads, (centre, spread) => new Triangle(centre, spread))]
        );

    public bool Is(string holiday) => Name.Equals(holiday, StringComparison.OrdinalIgnoreCase);

    public SavedOccurrence Save() =>
        new()
        {
            Name = Name,
            Date = Date.Iso(),
            Peak = Peak,
            Centres = { Inputs.Select(input => input.Centre) },
            Spreads = { Inputs.Select(input => input.Spread) },
        };
}
