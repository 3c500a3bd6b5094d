using Forecasting.Diagnostics.Layouts;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using Forecasting.V1;
using Finding = Forecasting.Series.Problems.Finding;

namespace Forecasting.Diagnostics.Intake;

/// <summary>
/// Brings the temperatures of one read's files to °C. Columns with one header share a unit, since a winter in °F alone
/// passes for °C.
/// </summary>
internal sealed class Temperatures(TemperatureUnit given, List<Finding> findings)
{
    private const double HottestCelsius = 58;
    private const double HottestFahrenheit = 136;

    private const double ZeroCelsiusInKelvin = 273.15;

    /// <summary>Heat above this is rare enough in °C to make a column doubtful.</summary>
    private const double RareCelsius = 50;

    /// <summary>Up to one value in this many may be a slip or a code, and says nothing of the unit.</summary>
    private const int ValuesPerSlip = 20;

    /// <summary>The headers found to be in °F so far.</summary>
    private readonly HashSet<string> _fahrenheit = new(StringComparer.OrdinalIgnoreCase);

    public void ToCelsius(IEnumerable<RawFile> files)
    {
        var found =
            from file in files
            from value in file.Layout.Values.Index()
            where value.Item.Input == InputNames.Temperature
            select new Column(file, value.Item.Name, [.. file.Groups.Select(rows => rows.Values[value.Index])]);
        foreach (var alike in found.GroupBy(column => column.Name.Text, StringComparer.OrdinalIgnoreCase))
        {
            var unit = given != TemperatureUnit.Unspecified ? given : Judge([.. alike]);
            if (unit == TemperatureUnit.Fahrenheit)
            {
                _fahrenheit.Add(alike.Key);
            }

            foreach (var values in alike.SelectMany(column => column.Groups))
            {
                Convert(values, unit);
            }
        }
    }

    private static void Convert(List<double> values, TemperatureUnit unit)
    {
        for (var row = 0; unit != TemperatureUnit.Celsius && row < values.Count; row++)
        {
            var celsius = unit == TemperatureUnit.Kelvin ? values[row] - ZeroCelsiusInKelvin : (values[row] - 32) / 1.8;
            values[row] = Math.Round(celsius, 10);
        }
    }

    /// <summary>The unit of values that are too high for °C, given in rising order, if they fit one.</summary>
    private static TemperatureUnit? UnitOfHeat(List<double> hot, int knownCount)
    {
        if (hot[hot.Count * 99 / 100] <= HottestFahrenheit)
        {
            return TemperatureUnit.Fahrenheit;
        }

        // From -73 to 62 °C with a median above -18 °C, and no wider than the weather of one place.
        var isWeather = hot[0] > 200 && hot[^1] < 335 && hot[hot.Count / 2] > 255 && hot[^1] - hot[0] < 90;
        return hot.Count == knownCount && isWeather ? TemperatureUnit.Kelvin : null;
    }

    private TemperatureUnit Judge(List<Column> columns)
    {
        var name = columns[0].Name;
        var subject = $"{string.Join(", ", columns.Select(column => column.File.Table.Name))}: '{name.Text}'";
        var stated =
            name.TemperatureUnit != TemperatureUnit.Unspecified
                ? name.TemperatureUnit
                : columns[0].File.Layout.TemperatureUnitBesideHeader();
        if (stated is TemperatureUnit.Fahrenheit or TemperatureUnit.Kelvin)
        {
            findings.Add(Finding.Info(Codes.TemperatureConverted, $"{subject} was converted from {stated} to °C."));
            return stated;
        }

        // Codes for a missing value, such as -99, 99.9 or 999, say nothing of the unit; a warm spell has many different
        // values.
        var known = columns
            .SelectMany(column => column.Groups)
            .SelectMany(values => values)
            .Where(value => value is > -90 and < 900)
            .ToList();
        var hot = known.Where(value => value > HottestCelsius).Order().ToList();
        var slips = known.Count / ValuesPerSlip;
        if (hot.Count > slips && (hot.Count > known.Count / 2 || hot.Distinct().Count() > 2))
        {
            var unit = stated == TemperatureUnit.Unspecified ? UnitOfHeat(hot, known.Count) : null;
            return ByValues(unit, $"{subject} reaches {hot[^1]}, which cannot be °C");
        }

        if (stated == TemperatureUnit.Celsius)
        {
            return stated;
        }

        if (_fahrenheit.Contains(name.Text))
        {
            var message =
                $"{subject} was converted from Fahrenheit, like the load file's column of that name. "
                + "If it is °C, put that in its header.";
            findings.Add(Finding.Warning(Codes.TemperatureConverted, message));
            return TemperatureUnit.Fahrenheit;
        }

        if (_fahrenheit.Count > 0 || known.Count(value => value > RareCelsius) > slips + hot.Count)
        {
            var doubt =
                _fahrenheit.Count > 0 ? "names no unit, where another column is in °F" : $"is often over {RareCelsius}";
            var message =
                $"{subject} {doubt}, and was taken as °C. "
                + "If it is °F, give `temperature_unit=TEMPERATURE_UNIT_FAHRENHEIT`.";
            findings.Add(Finding.Warning(Codes.TemperatureDoubtful, message));
        }

        return TemperatureUnit.Celsius;
    }

    private TemperatureUnit ByValues(TemperatureUnit? unit, string evidence)
    {
        if (unit is null)
        {
            throw new ForecastingException(
                Codes.UnknownTemperatureUnit,
                $"{evidence}. Give `temperature_unit`, "
                    + $"or name another column with `columns={{role: temperature, name: NAME}}`."
            );
        }

        findings.Add(
            Finding.Warning(
                Codes.TemperatureConverted,
                $"{evidence}, so it was converted from {unit}. `temperature_unit` settles it."
            )
        );
        return unit.Value;
    }

    /// <summary>A file's column of temperatures, with each series' values.</summary>
    private sealed record Column(RawFile File, ColumnName Name, List<List<double>> Groups);
}
