using Forecasting.Models.Methods;
using Forecasting.Series.Problems;
using static NodaTime.NodaConstants;

namespace Forecasting.Models.Hourly.ClockHours;

/// <summary>Rows of features, each with the load that followed.</summary>
internal sealed record TrainingRows(double[][] Rows, double[] Targets)
{
    /// <summary>The fewest rows for each clock hour that a method will fit.</summary>
    public const int FewestDays = 14;

    public static Setting Days { get; } =
        new("days", "50", $"The days that it is trained on, from {FewestDays} to 730.");

    public static int DaysOf(MethodSettings settings) => settings.Whole(Days.Name, FewestDays, 730);

    /// <summary>The rows of those hours that have no gap.</summary>
    public static TrainingRows Of(HourlyWindow history, IEnumerable<int> hours, Func<int, double[]> row)
    {
        var complete = hours
            .Select(t => (Row: row(t), Load: history.Load[t]))
            .Where(pair => double.IsFinite(pair.Load) && Array.TrueForAll(pair.Row, double.IsFinite))
            .ToList();
        return new([.. complete.Select(pair => pair.Row)], [.. complete.Select(pair => pair.Load)]);
    }

    /// <summary>The hours of the last so many days.</summary>
    public static int[] LastDays(HourlyWindow history, int days) =>
        [
            .. Enumerable
                .Range(0, history.Count)
                .TakeLast((days * HoursPerDay) + 1)
                .Where(t => history.Clock[t] > history.Clock[^1] - (days * HoursPerDay)),
        ];

    public static ForecastingException TooFew(string method, string found, int daysNeeded) =>
        new(
            Codes.SeriesTooShort,
            $"The method {method} needs {daysNeeded} days of recent load, and {found}. "
                + "Add readings, or use auto or seasonal-naive."
        );

    /// <summary>Says that an input is not used, because too little of it is known.</summary>
    public static Finding Dropped(string method, string input) =>
        Finding.Info(
            Codes.InputUnused,
            $"The method {method} goes without {input}, since the history has too little of it."
        );

    public IEnumerable<double[]> Columns() =>
        Enumerable.Range(0, Rows[0].Length).Select(column => Array.ConvertAll(Rows, row => row[column]));
}
