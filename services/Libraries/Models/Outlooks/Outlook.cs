using Forecasting.Models.Planning;
using Forecasting.Series.Forecasts;
using NodaTime;

namespace Forecasting.Models.Outlooks;

/// <summary>What is said of a period.</summary>
public enum LoadMeasure
{
    /// <summary>Its highest hourly load.</summary>
    Peak = 1,

    /// <summary>The sum of its hours' loads, in the load's unit times hours.</summary>
    Energy = 2,
}

/// <summary>A long-term forecast of one series.</summary>
/// <param name="FirstYear">The first year forecast.</param>
/// <param name="Seasons">The seasons reported.</param>
/// <param name="History">Each whole year and season of the past, as it was and in normal weather.</param>
/// <param name="Scenarios">The base scenario, and then the others.</param>
/// <param name="Report">What the fit found, and every assumption.</param>
public sealed record Outlook(
    int FirstYear,
    IReadOnlyList<Season> Seasons,
    IReadOnlyList<PastPeriod> History,
    IReadOnlyList<ScenarioOutlook> Scenarios,
    ModelReport Report
);

/// <summary>The years to come under one scenario.</summary>
/// <param name="Name">The scenario.</param>
/// <param name="Periods">
/// For each year: the whole year, its seasons and its months, each with its peak and energy.
/// </param>
/// <param name="Hours">Each month's real hours.</param>
/// <param name="Rating">When the series' rating is passed, if it has one.</param>
public sealed record ScenarioOutlook(
    string Name,
    IReadOnlyList<PeriodOutlook> Periods,
    IReadOnlyList<MonthOfHours> Hours,
    RatingYears? Rating
);

/// <summary>The peak or the energy of one period, net of additions.</summary>
public sealed record PeriodOutlook(int Year, Season Period, LoadMeasure Measure)
{
    /// <summary>The median under every uncertainty.</summary>
    public required double Forecast { get; init; }

    /// <summary>One value for each level asked for, under every uncertainty.</summary>
    public required double[] Quantiles { get; init; }

    /// <summary>
    /// The p10, p50 and p90 if growth is as forecast. The last two of a peak are the 50/50 and the 90/10.
    /// </summary>
    public required (double P10, double P50, double P90) WeatherOnly { get; init; }

    /// <summary>The median without additions. With <see cref="Additions"/> it sums to the forecast.</summary>
    public required double Gross { get; init; }

    public required IReadOnlyList<AdditionEffect> Additions { get; init; }

    /// <summary>The likeliest clock hour of a peak.</summary>
    public int? PeakHour { get; init; }

    /// <summary>The chance, under every uncertainty, that a peak passes the series' rating.</summary>
    public double? ExceedProbability { get; init; }
}

/// <summary>The peak or the energy of one period of the history.</summary>
/// <param name="Year">The year in which it starts.</param>
/// <param name="Period">The year or a season.</param>
/// <param name="Measure">What the values are.</param>
/// <param name="Actual">What was metered.</param>
/// <param name="Normalised">What normal weather would have given: for a peak, the 50/50 at that year's level.</param>
/// <param name="Additions">The part of that which is additions already built.</param>
public sealed record PastPeriod(
    int Year,
    Season Period,
    LoadMeasure Measure,
    double Actual,
    double Normalised,
    IReadOnlyList<AdditionEffect> Additions
);

/// <summary>The real hours of one month, from <paramref name="Start"/>.</summary>
/// <param name="Start">The start of the first.</param>
/// <param name="Profile">The typical year, which keeps the energy and the 50/50 peaks.</param>
public sealed record MonthOfHours(Instant Start, double[] Profile)
{
    /// <summary>Each hour's median. This and the rest are empty unless the plan includes hours.</summary>
    public double[] Forecast { get; init; } = [];

    /// <summary>For each level asked for, each hour's quantile.</summary>
    public IReadOnlyList<double[]> Quantiles { get; init; } = [];

    public double[] Gross { get; init; } = [];

    public IReadOnlyList<(string Name, double[] Values)> Additions { get; init; } = [];
}
