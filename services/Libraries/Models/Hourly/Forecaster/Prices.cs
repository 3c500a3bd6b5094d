using Forecasting.Series.Data;

namespace Forecasting.Models.Hourly.Forecaster;

/// <summary>The price forecast of Najibi et al. (2022): yesterday's price, moved with the last price and with the load.</summary>
internal static class Prices
{
    /// <summary>The paper's Λ at the origin. It is held there, since feeding it back would compound the load ratio every hour.</summary>
    public static double Trend(HourlyWindow window)
    {
        var price = window.Input(InputNames.Price);
        var last = window.Origin - 1;
        return price.Length > 0 && price[last] > 0 && window.Lag(price, last, 24) is > 0 and var dayBefore
            ? price[last] / dayBefore
            : 1;
    }

    /// <summary>Writes the price of an hour whose load has been forecast. After the first day it follows the load alone.</summary>
    public static void Step(HourlyWindow window, int index, double trend)
    {
        var price = window.Input(InputNames.Price);
        var lag = double.IsFinite(window.Lag(price, index, 24)) ? 24 : 168;
        var loadRatio = window.Load[index] / window.Lag(window.Load, index, lag)
            is > 0
                and < double.PositiveInfinity
                and var ratio
            ? ratio
            : 1;
        price[index] = window.Lag(price, index, lag) * (index - window.Origin < 24 ? trend : 1) * loadRatio;
    }
}
