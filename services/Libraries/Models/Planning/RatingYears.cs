namespace Forecasting.Models.Planning;

/// <summary>When a series' peak first passes its rating. A year is null where that is not within the horizon.</summary>
/// <param name="Series">The series.</param>
/// <param name="Scenario">The scenario.</param>
/// <param name="Rating">The highest peak that its equipment can carry.</param>
/// <param name="FirstYearP50">The first year whose 50/50 peak is above it.</param>
/// <param name="FirstYearP90">The first year whose 90/10 peak is.</param>
/// <param name="HighestLoading">The highest 90/10 peak, as a share of the rating.</param>
public sealed record RatingYears(
    string Series,
    string Scenario,
    double Rating,
    int? FirstYearP50,
    int? FirstYearP90,
    double HighestLoading
)
{
    public static RatingYears Of(
        string series,
        string scenario,
        double rating,
        IReadOnlyList<(int Year, double P50, double P90)> peaks
    ) =>
        new(
            series,
            scenario,
            rating,
            peaks.Where(peak => peak.P50 > rating).Min(peak => (int?)peak.Year),
            peaks.Where(peak => peak.P90 > rating).Min(peak => (int?)peak.Year),
            peaks.Max(peak => peak.P90) / rating
        );

    /// <summary>
    /// The soonest to be passed in an ordinary year first, then in a hard one, then the most heavily loaded.
    /// </summary>
    public static IEnumerable<RatingYears> MostUrgentFirst(IEnumerable<RatingYears> ratings) =>
        ratings
            .OrderBy(rating => rating.FirstYearP50 ?? int.MaxValue)
            .ThenBy(rating => rating.FirstYearP90 ?? int.MaxValue)
            .ThenByDescending(rating => rating.HighestLoading);
}
