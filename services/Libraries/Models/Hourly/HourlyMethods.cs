using Forecasting.Models.Hourly.Auto;
using Forecasting.Models.Hourly.Fnn;
using Forecasting.Models.Hourly.GaMlp;
using Forecasting.Models.Hourly.Pcr;
using Forecasting.Models.Hourly.SeasonalNaive;
using Forecasting.Models.Hourly.Svqr;
using Forecasting.Models.Hourly.Twsvqr;
using Forecasting.Models.Hourly.Vanilla;

namespace Forecasting.Models.Hourly;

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
