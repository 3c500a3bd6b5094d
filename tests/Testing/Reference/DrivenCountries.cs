using System.Globalization;
using Forecasting.Models.Planning;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;

namespace Forecasting.Testing.Reference;

/// <summary>Countries' electric energy with their GDP and population, which lie beside the checkout.</summary>
public static class DrivenCountries
{
    /// <summary>How <c>auto</c> does on each country's last years, whose drivers it may be given.</summary>
    public static HoldoutScore Score(int years, bool usesDrivers)
    {
        var rows = File.ReadLines(Repository.Data("annual-drivers.csv")).Skip(1).Select(line => line.Split(','));
        var outcomes = new List<(double Actual, YearForecast Year)>();
        foreach (var country in rows.GroupBy(row => row[0]))
        {
            var whole = new AnnualSeries(
                new(country.Key),
                YearOf(country.First()),
                [.. country.Select(row => Number(row[2]))]
            );
            var assumptions = new Assumptions { Drivers = usesDrivers ? [.. country.SelectMany(DriversOf)] : [] };
            var fit = AnnualTables.Fit("auto", whole.Before(whole.LastYear + 1 - years), assumptions, years);
            var forecast = fit.Forecast(Assumptions.Base, QuantileLevels.Default);
            outcomes.AddRange(forecast.Years.Select(year => (whole[year.Year], year)));
        }

        return HoldoutScore.Of(outcomes);
    }

    private static DriverValue[] DriversOf(string[] row) =>
        [new("gdp", YearOf(row), Number(row[3])), new("population", YearOf(row), Number(row[4]))];

    private static int YearOf(string[] row) => (int)Number(row[1]);

    private static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);
}
