using Forecasting.Series.Calendars;
using Forecasting.Series.Problems;

namespace Forecasting.Series.Forecasts;

/// <summary>The forecast of one holiday's peak.</summary>
public sealed record HolidayPeak(Holiday Holiday, double Load, double[] Quantiles)
{
    /// <summary>The ends of a fuzzy regression's result, which are not probability bounds.</summary>
    public (double Low, double High)? Fuzzy { get; init; }

    /// <summary>This holiday's model, in the inputs' names.</summary>
    public string Formula { get; init; } = "";
}

/// <summary>The peaks of some holidays, from one origin.</summary>
public sealed record HolidayForecast(IReadOnlyList<HolidayPeak> Peaks, IReadOnlyList<Finding> Findings)
    : LoadForecast(Findings);
