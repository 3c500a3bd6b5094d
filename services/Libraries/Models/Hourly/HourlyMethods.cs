namespace Forecasting.Models;

/// <summary>The hourly methods.</summary>
internal static class HourlyMethods
{
    public static IReadOnlyList<IHourlyMethod> All { get; } =
    [
        new HourlyAutoMethod(),
        new PcrMethod(),
        new TwsvqrMethod(),
        new SvqrMethod(),
        new FnnMethod(),
        new GaMlpMethod(),
        new VanillaMethod(),
        new SeasonalNaiveMethod(),
    ];
}
