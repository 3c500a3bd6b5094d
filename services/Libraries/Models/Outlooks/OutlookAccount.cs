using System.Globalization;
using Forecasting.Models.Outlooks.Fitting;
using Forecasting.Models.Outlooks.Simulation;
using Forecasting.Models.Planning;
using Forecasting.Series.Calendars;
using Forecasting.Series.Data;
using Forecasting.Series.Forecasts;
using Forecasting.Series.Problems;

namespace Forecasting.Models.Outlooks;

/// <summary>What an outlook's fit found and assumed, for the person who has to defend it.</summary>
internal sealed class OutlookAccount(
    OutlookModel model,
    OutlookPlan plan,
    DriverRegression? drivers,
    IReadOnlyList<Season> seasons
)
{
    private readonly History _history = model.History;

    public ModelReport Report(IEnumerable<Finding> findings, IEnumerable<int> yearsWithGaps, bool usesIrradiance) =>
        new()
        {
            Formula = "load = weather-free level × hourly shape(temperature, calendar) × residual + additions",
            Parameters =
            [
                .. Data(),
                .. _history.Stations.ParametersOf(InputNames.Temperature),
                .. Growth(),
                .. drivers?.Parameters ?? [],
            ],
            Findings =
            [
                .. findings,
                .. LevelShifts(),
                .. Gaps([.. yearsWithGaps.Distinct()]),
                .. UnusedInputs(usesIrradiance),
            ],
        };

    private static string Percent(double logarithm) => $"{100 * (Math.Exp(logarithm) - 1):+0.00;-0.00;0.00}%";

    private static string Date(int day) => LocalDays.FromDayNumber(day).Iso();

    private static string Month(int month) => CultureInfo.InvariantCulture.DateTimeFormat.GetMonthName(month);

    private static IEnumerable<Finding> Gaps(List<int> years)
    {
        if (years.Count > 0)
        {
            var message =
                $"Some hours of {string.Join(", ", years)} have no usable load. The model's value stands in "
                + "for them in "
                + "the history's energy, and its peaks are those of the other hours.";
            yield return Finding.Info(Codes.EnergyFilled, message) with
            {
                Years = years,
            };
        }
    }

    private IEnumerable<(string, string)> Data()
    {
        var weather = _history.Weather.Years;
        var residuals = model.Residuals.Values.Select(day => day.Abs().Mean).Where(float.IsFinite);
        yield return (
            "load",
            $"{Date(_history.First)} to {Date(_history.End - 1)}, {_history.Days:N0} whole days with temperature"
        );
        yield return (
            "weather years",
            $"{weather.Count}, from {weather[0]} to {weather[^1]}, each moved by up to {Paths.LargestShift} days"
        );
        yield return ("paths", $"{plan.Paths}, from the seed {plan.Seed}");
        yield return (
            "seasons",
            string.Join(
                "; ",
                seasons.Select(season => $"{season.Name} is {Month(season.FirstMonth)} to {Month(season.LastMonth)}")
            )
        );
        yield return ("mean hourly error of the fit", $"{100 * residuals.Average():F1}%");
    }

    private IEnumerable<(string, string)> Growth()
    {
        var trend = model.Trend;
        yield return ("recent growth in normal weather", $"{Percent(trend.RecentGrowth)} a year");
        var use = (trend.IsGiven, drivers) switch
        {
            (true, _) => "as given, undamped",
            (_, null) => $"damped by {trend.Damping:F2} a year",
            _ => $"damped by {trend.Damping:F2} a year; the drivers set most of the forecast's growth",
        };
        yield return ("growth carried on", $"{Percent(trend.Growth)} a year, {use}");
    }

    private IEnumerable<Finding> LevelShifts() =>
        model.Shifts.Select(shift =>
            Finding.Warning(
                Codes.LevelBreak,
                $"From about {Date(_history.First + shift.Day)} the load lies {Math.Abs(Math.Exp(shift.Size) - 1):0%} "
                    + $"{(shift.Size > 0 ? "higher" : "lower")} for good, whatever the weather. The forecast "
                    + "keeps that "
                    + "level, and does not take the step for growth. If it was a transfer or a new customer, "
                    + "list it in `additions`."
            )
        );

    private IEnumerable<Finding> UnusedInputs(bool usesIrradiance)
    {
        foreach (var name in _history.OtherInputs.Where(name => !usesIrradiance || name != _history.IrradianceName))
        {
            // Weather and price are read from a file unasked, so leaving them out ignores no request.
            var isKnown = name == InputNames.Price || InputNames.Weather.Contains(name);
            var severity = isKnown ? Severity.Info : Severity.Warning;
            yield return new(
                Codes.InputUnused,
                severity,
                $"An outlook models the load on temperature alone, so {name} is not used."
            );
        }
    }
}
