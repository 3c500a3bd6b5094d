namespace Forecasting.Models;

/// <summary>The hourly methods.</summary>
public static class HourlyMethods
{
    public static IReadOnlyList<IHourlyMethod> All { get; } =
    [
        new SeasonalNaiveMethod(),
    ];
}
