using Forecasting.Series;
using Forecasting.V1;
using Finding = Forecasting.Series.Finding;

namespace Forecasting.Diagnostics;

/// <summary>Brings a file's temperatures to °C.</summary>
internal static class Temperatures
{
    private const double HottestCelsius = 58;
    private const double HottestFahrenheit = 136;

    public static void ToCelsius(RawFile file, TemperatureUnit given, List<Finding> findings)
    {
        if (file.Layout.Values.Index().FirstOrDefault(value => value.Item.Input == InputNames.Temperature) is not (var index, { Name: var name }))
        {
            return;
        }

        var columns = file.Groups.Select(group => group.Values[index]).ToList();
        var unit = given != TemperatureUnit.Unspecified ? given : Judge(columns, name, file.Table, findings);
        if (unit is not (TemperatureUnit.Fahrenheit or TemperatureUnit.Kelvin))
        {
            return;
        }

        foreach (var values in columns)
        {
            for (var i = 0; i < values.Count; i++)
            {
                values[i] = Math.Round(unit == TemperatureUnit.Kelvin ? values[i] - 273.15 : (values[i] - 32) / 1.8, 10);
            }
        }
    }

    private static TemperatureUnit Judge(List<List<double>> columns, ColumnName name, Table table, List<Finding> findings)
    {
        if (name.TemperatureUnit is TemperatureUnit.Fahrenheit or TemperatureUnit.Kelvin)
        {
            findings.Add(Finding.Info("TEMPERATURE_CONVERTED", $"{table.Name}: '{name.Text}' was converted from {name.TemperatureUnit} to °C."));
            return name.TemperatureUnit;
        }

        // Codes for a missing value, such as -99, 99.9 or 999, say nothing of the unit; a warm spell has many different values.
        var known = columns.SelectMany(values => values).Where(value => value is > -90 and < 900).ToList();
        var hot = known.FindAll(value => value > HottestCelsius);
        if (hot.Count > known.Count / 20 && (hot.Count > known.Count / 2 || hot.Distinct().Count() > 2))
        {
            hot.Sort();
            var unit = hot[hot.Count * 99 / 100] <= HottestFahrenheit ? TemperatureUnit.Fahrenheit
                : hot.Count == known.Count && hot[0] > 200 && hot[^1] < 335 && hot[^1] - hot[0] < 90 && hot[hot.Count / 2] > 255 ? TemperatureUnit.Kelvin
                : TemperatureUnit.Unspecified;
            var seen = $"{table.Name}: '{name.Text}' reaches {hot[^1]}, which cannot be °C";
            findings.Add(unit != TemperatureUnit.Unspecified && name.TemperatureUnit == TemperatureUnit.Unspecified
                ? Finding.Warning("TEMPERATURE_CONVERTED", $"{seen}, so it was converted from {unit}. --temperature-unit settles it.")
                : throw new ForecastingException("UNKNOWN_TEMPERATURE_UNIT", $"{seen}. Give --temperature-unit F or K, or name another column with --column temperature=NAME."));
            return unit;
        }

        if (name.TemperatureUnit == TemperatureUnit.Unspecified && known.Count(value => value > 50) > known.Count / 20 + hot.Count)
        {
            findings.Add(Finding.Warning("TEMPERATURE_DOUBTFUL", $"{table.Name}: '{name.Text}' is often over 50, and was taken as °C. If it is °F, give --temperature-unit F."));
        }

        return TemperatureUnit.Celsius;
    }
}
