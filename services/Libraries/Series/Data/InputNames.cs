namespace Forecasting.Series.Data;

/// <summary>The names of the inputs that methods understand. Any other name is a plain numeric input.</summary>
/// <remarks>A weather station's variable is named <c>VARIABLE@STATION</c>, such as <c>temperature@KBOS</c>.</remarks>
public static class InputNames
{
    /// <summary>In °C.</summary>
    public const string Temperature = "temperature";

    /// <summary>Relative, in percent.</summary>
    public const string Humidity = "humidity";

    /// <summary>Sunlight on level ground in W/m², as the mean over the step.</summary>
    public const string Irradiance = "irradiance";

    /// <summary>The wind's speed in m/s.</summary>
    public const string Wind = "wind";

    /// <summary>The share of the sky under cloud, in percent.</summary>
    public const string Cloud = "cloud";

    /// <summary>Unlike the weather, never known beyond the origin.</summary>
    public const string Price = "price";

    /// <summary>The caller's own forecast of the load, which backtests score and no method may use.</summary>
    public const string Incumbent = "incumbent";

    private const char StationMark = '@';

    /// <summary>The known variables of the weather.</summary>
    public static IReadOnlyList<string> Weather { get; } = [Temperature, Humidity, Irradiance, Wind, Cloud];

    /// <summary>The name of a variable at a station, or the variable itself if the station is empty.</summary>
    public static string At(string variable, string station) =>
        station.Length == 0 ? variable : $"{variable}{StationMark}{station}";

    /// <summary>An input's name without its station.</summary>
    public static string VariableOf(string name) =>
        name.IndexOf(StationMark, StringComparison.Ordinal) is > 0 and var mark ? name[..mark] : name;

    /// <summary>The station in an input's name, or empty.</summary>
    public static string StationOf(string name) =>
        name.IndexOf(StationMark, StringComparison.Ordinal) is > 0 and var mark ? name[(mark + 1)..] : "";

    /// <summary>Whether an input is a variable, at any station or at none.</summary>
    public static bool Is(string name, string variable) =>
        name.StartsWith(variable, StringComparison.Ordinal)
        && (name.Length == variable.Length || name[variable.Length] == StationMark);
}
