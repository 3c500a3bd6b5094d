using Forecasting.Models.Backtesting;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using NodaTime;

namespace Forecasting.Models.Hierarchies;

/// <summary>A parent with what is known of its load.</summary>
/// <param name="Series">Its meter's readings, or else its children's sum.</param>
/// <param name="ChildrenSum">That sum, if it has a meter to compare it with.</param>
internal sealed record Parent(HourlySeries Series, HourlySeries? ChildrenSum);

/// <summary>A child with its forecasts.</summary>
/// <param name="Row">Its membership.</param>
/// <param name="Metered">Its readings, unless it is a parent itself.</param>
/// <param name="Run">Its forecasts, unless it has none.</param>
internal sealed record Child(Membership Row, HourlySeries? Metered, MethodRun? Run)
{
    public Dictionary<Instant, HourlyForecast> Forecasts { get; } =
        Run?.Forecasts.ToDictionary(issue => issue.Origin, issue => (HourlyForecast)issue.Forecast) ?? [];
}
