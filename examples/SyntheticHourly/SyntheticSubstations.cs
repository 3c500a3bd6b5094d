using System.Globalization;
using System.Text;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using NodaTime;

namespace Forecasting.Examples;

/// <summary>Makes up six years of two substations' load. They share their weather, and one grows faster.</summary>
public static class SyntheticSubstations
{
    private const int FirstYear = 2020;
    private const int Years = 6;
    private const double HoursPerYear = 8766;

    /// <summary>Whole years of the town's load, which grows steadily from its first hour.</summary>
    public static HourlySeries Growing(int firstYear, int years, double growthPercent, int seed = 0)
    {
        var first = new LocalDate(firstYear, 1, 1);
        var town = SyntheticLoad.Hours(first, Period.DaysBetween(first, first.PlusYears(years)), seed: seed);
        var load = town.Load.Select((value, hour) => value * Math.Pow(1 + (growthPercent / 100), hour / HoursPerYear));
        return town with { Load = [.. load] };
    }

    /// <summary>Both, as <c>series,timestamp,load_mw,temperature</c>.</summary>
    public static string Csv()
    {
        var csv = new StringBuilder("series,timestamp,load_mw,temperature\n");
        Append("harbour", share: 0.05, growthPercent: 0.8);
        Append("hillside", share: 0.03, growthPercent: 2.5);
        return csv.ToString();

        void Append(string name, double share, double growthPercent)
        {
            var series = Growing(FirstYear, Years, growthPercent);
            foreach (var (hour, load) in series.Load.Index())
            {
                var stamp = series.Info.Zone.Stamp(series.TimeAt(hour));
                var celsius = series.Inputs[InputNames.Temperature][hour];
                csv.Append(CultureInfo.InvariantCulture, $"{name},{stamp},{share * load:F1},{celsius}\n");
            }
        }
    }
}
