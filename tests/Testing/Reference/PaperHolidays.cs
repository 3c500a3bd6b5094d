using Forecasting.Models.Methods;
using NodaTime;

namespace Forecasting.Testing.Reference;

/// <summary>The eight holidays of Li et al. (2024), in New England from 2012 to 2014.</summary>
public static class PaperHolidays
{
    public static IReadOnlyList<string> Names { get; } =
    [
        "New Year's Day",
        "Martin Luther King Day",
        "Presidents' Day",
        "Memorial Day",
        "Independence Day",
        "Labor Day",
        "Thanksgiving",
        "Christmas Day",
    ];

    /// <summary>A method's MAPE on each, forecast from the midnight before.</summary>
    public static double[] Errors(string method)
    {
        var grid = RealGrid.Named("isone");
        var groups = grid.Score(
            ForecastTask.Holidays,
            method,
            grid.DayAhead with
            {
                First = new LocalDate(2012, 1, 1),
            }
        ).Groups;
        return
        [
            .. Names.Select(name => groups.Single(group => group.Label == name).Scores.Accuracy.MapePercent!.Value),
        ];
    }
}
