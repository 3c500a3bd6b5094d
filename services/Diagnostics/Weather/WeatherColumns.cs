using Forecasting.Diagnostics.Layouts;
using Forecasting.Series.Data;
using Forecasting.Series.Screening;

namespace Forecasting.Diagnostics.Weather;

/// <summary>Finds the columns of irradiance, wind and cloud.</summary>
internal static class WeatherColumns
{
    public static IReadOnlyList<string> Variables { get; } = [InputNames.Irradiance, InputNames.Wind, InputNames.Cloud];

    /// <summary>The columns that could hold one of <see cref="Variables"/>.</summary>
    public static IEnumerable<int> Candidates(string variable, Preview preview, IEnumerable<int> numeric) =>
        numeric.Where(column =>
            preview.Names[column] is { IsSideWeather: false, LoadScore: < LoadScore.Phrase } name
            && variable switch
            {
                InputNames.Irradiance => name.IsIrradiance || WeatherUnits.NamesSunlight(name.Text),
                InputNames.Wind => name.IsWind && (SaysSpeed(name) || CouldBeSpeed(preview, column)),
                _ => name.IsCloud,
            }
        );

    private static bool SaysSpeed(ColumnName name) => name.IsSpeed || WeatherUnits.NamesSpeed(name.Text);

    /// <summary>A column headed only "wind" may be the output of turbines, above all beside one of solar.</summary>
    private static bool CouldBeSpeed(Preview preview, int column) =>
        preview.Names[column].Text.Equals(InputNames.Wind, StringComparison.OrdinalIgnoreCase)
        && !Array.Exists(preview.Names, name => name is { IsGeneration: true, IsWind: false, IsIrradiance: false })
        && WeatherRules.CouldBeWeather(InputNames.Wind, [.. preview.Numbers(column)]);
}
