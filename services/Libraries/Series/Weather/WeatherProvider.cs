using Forecasting.Series.Problems;

namespace Forecasting.Series.Weather;

/// <summary>The service that weather can be fetched from.</summary>
public static class WeatherProvider
{
    public const string Name = "open-meteo";

    public const string Website = "https://open-meteo.com/";

    /// <summary>The credit that the data's licence asks for wherever they are shown.</summary>
    public static Finding Credit { get; } =
        Finding.Info(
            Codes.WeatherCredit,
            $"Weather data by Open-Meteo.com ({Website}), under CC BY 4.0. "
                + "Its free service is for non-commercial use only."
        );
}
