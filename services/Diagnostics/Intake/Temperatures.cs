using Forecasting.Diagnostics.Layouts;
using Forecasting.Hosting.Contracts;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using Forecasting.V1;
using Finding = Forecasting.Series.Problems.Finding;

namespace Forecasting.Diagnostics.Intake;

/// <summary>Brings the temperatures of one read's files to °C. Columns with one header share a unit, since a winter in °F alone passes for °C.</summary>
internal sealed class Temperatures(TemperatureUnit given, List<Finding> findings)
{
    private const double HottestCelsius = 58;
    private const double HottestFahrenheit = 136;

    /// <summary>The headers found to be in °F so far.</summary>
    private readonly HashSet<string> fahrenheit = new(StringComparer.OrdinalIgnoreCase);

    public void ToCelsius(IEnumerable<RawFile> files)
    {
        var found = files.SelectMany(file =>
            file.Layout.Values.Index()
                .Where(value => value.Item.Input == InputNames.Temperature)
                .Select(value => (File: file, value.Index, value.Item.Name))
        );
        foreach (var alike in found.GroupBy(column => column.Name.Text, StringComparer.OrdinalIgnoreCase))
        {
            var columns = alike
                .SelectMany(column => column.File.Groups.Select(group => group.Values[column.Index]))
                .ToList();
            var unit =
                given != TemperatureUnit.Unspecified
                    ? given
                    : Judge(
                        columns,
                        alike.First().Name,
                        string.Join(", ", alike.Select(column => column.File.Table.Name))
                    );
            fahrenheit.UnionWith(unit == TemperatureUnit.Fahrenheit ? [alike.Key] : []);
            Convert(columns, unit);
        }
    }

    private static void Convert(List<List<double>> columns, TemperatureUnit unit)
    {
        if (unit is not (TemperatureUnit.Fahrenheit or TemperatureUnit.Kelvin))
        {
            return;
        }

        foreach (var values in columns)
        {
            for (var i = 0; i < values.Count; i++)
            {
                values[i] = Math.Round(
                    unit == TemperatureUnit.Kelvin ? values[i] - 273.15 : (values[i] - 32) / 1.8,
                    10
                );
            }
        }
    }

    private TemperatureUnit Judge(List<List<double>> columns, ColumnName name, string files)
    {
        if (name.TemperatureUnit is TemperatureUnit.Fahrenheit or TemperatureUnit.Kelvin)
        {
            findings.Add(
                Finding.Info(
                    Codes.TemperatureConverted,
                    $"{files}: '{name.Text}' was converted from {name.TemperatureUnit} to °C."
                )
            );
            return name.TemperatureUnit;
        }

        // Codes for a missing value, such as -99, 99.9 or 999, say nothing of the unit; a warm spell has many different values.
        var known = columns.SelectMany(values => values).Where(value => value is > -90 and < 900).ToList();
        var hot = known.FindAll(value => value > HottestCelsius);
        if (hot.Count > known.Count / 20 && (hot.Count > known.Count / 2 || hot.Distinct().Count() > 2))
        {
            hot.Sort();
            var unit =
                hot[hot.Count * 99 / 100] <= HottestFahrenheit ? TemperatureUnit.Fahrenheit
                : hot.Count == known.Count
                && hot[0] > 200
                && hot[^1] < 335
                && hot[^1] - hot[0] < 90
                && hot[hot.Count / 2] > 255
                    ? TemperatureUnit.Kelvin
                : TemperatureUnit.Unspecified;
            var seen = $"{files}: '{name.Text}' reaches {hot[^1]}, which cannot be °C";
            findings.Add(
                unit != TemperatureUnit.Unspecified && name.TemperatureUnit == TemperatureUnit.Unspecified
                    ? Finding.Warning(
                        Codes.TemperatureConverted,
                        $"{seen}, so it was converted from {unit}. --temperature-unit settles it."
                    )
                    : throw new ForecastingException(
                        Codes.UnknownTemperatureUnit,
                        $"{seen}. Give --temperature-unit F or K, or name another column with --column temperature=NAME."
                    )
            );
            return unit;
        }

        if (fahrenheit.Contains(name.Text))
        {
            findings.Add(
                Finding.Warning(
                    Codes.TemperatureConverted,
                    $"{files}: '{name.Text}' was converted from Fahrenheit, like the load file's column of that name. If it is °C, put that in its header."
                )
            );
            return TemperatureUnit.Fahrenheit;
        }

        var doubt =
            fahrenheit.Count > 0 ? "names no unit, where another column is in °F"
            : known.Count(value => value > 50) > (known.Count / 20) + hot.Count ? "is often over 50"
            : null;
        if (name.TemperatureUnit == TemperatureUnit.Unspecified && doubt is not null)
        {
            findings.Add(
                Finding.Warning(
                    Codes.TemperatureDoubtful,
                    $"{files}: '{name.Text}' {doubt}, and was taken as °C. If it is °F, give --temperature-unit F."
                )
            );
        }

        return TemperatureUnit.Celsius;
    }
}
