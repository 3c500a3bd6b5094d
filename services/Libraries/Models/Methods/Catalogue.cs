using Forecasting.Models.Annual;
using Forecasting.Models.Holidays;
using Forecasting.Models.Hourly;
using Forecasting.Series.Problems;

namespace Forecasting.Models.Methods;

/// <summary>Every method, by task and name.</summary>
public static class Catalogue
{
    public const string DefaultMethod = "auto";

    public static IReadOnlyList<IMethod> All { get; } =
    [.. AnnualMethods.All, .. HourlyMethods.All, .. HolidayMethods.All];

    /// <summary>The method of a name, where empty means the default.</summary>
    /// <exception cref="ForecastingException">The task has no such method.</exception>
    public static IMethod Find(ForecastTask task, string name)
    {
        var wanted = name.Length == 0 ? DefaultMethod : name.Trim();
        var named = All.Where(method => method.Name.Equals(wanted, StringComparison.OrdinalIgnoreCase)).ToList();
        if (named.Find(method => method.Task == task) is { } found)
        {
            return found;
        }

        var elsewhere = named is [var other, ..] ? $" It is a method for {Word(other.Task)} forecasts." : "";
        var choices = All.Where(method => method.Task == task).Select(method => method.Name);
        throw new ForecastingException(
            Codes.UnknownMethod,
            $"There is no {Word(task)} method '{wanted}'.{elsewhere} {Suggestion.For(wanted, choices)}"
        )
        {
            Field = "method",
        };
    }

    /// <summary>The method that skill is measured against.</summary>
    public static IMethod Baseline(ForecastTask task) =>
        Find(
            task,
            task switch
            {
                ForecastTask.Annual => "naive",
                ForecastTask.Hourly => "seasonal-naive",
                _ => "last-year",
            }
        );

    public static string Word(ForecastTask task) =>
        task == ForecastTask.Holidays ? "holiday" : task.ToString().ToLowerInvariant();
}
