using Forecasting.Models.Hourly.ClockHours;
using Forecasting.Models.Methods;
using Forecasting.Models.Saved;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using MathNet.Numerics.LinearAlgebra;
using static NodaTime.NodaConstants;

namespace Forecasting.Models.Hourly.Vanilla;

/// <summary>
/// Hong's "vanilla" regression, the usual benchmark of load forecasting. It has no lags and no holidays.
/// </summary>
internal sealed class VanillaMethod : IHourlyMethod
{
    private const int FewestHoursAMonth = 10 * HoursPerDay;

    /// <summary>With less, a trend cannot be told from the seasons.</summary>
    private const int FewestHoursForTrend = 3 * 365 * HoursPerDay / 2;

    /// <summary>The columns are collinear by design; this picks one of the equal solutions.</summary>
    private const double Jitter = 1e-6;

    /// <summary>What holds the cubics in check when the history has not shown every season's temperatures.</summary>
    private const double ShortHistoryRidge = 1;

    public string Name => "vanilla";

    public string Summary =>
        "Hong's benchmark regression on a trend, the month, the hour of the week and a cubic in temperature.";

    public IReadOnlyList<Setting> Settings => [];

    public IModel Load(int formatVersion, ReadOnlySpan<byte> saved) =>
        new VanillaModel(SavedVanilla.Parser.ParseFrom(saved));

    public Fitted<IHourlyModel> Fit(HourlySeries history, FitContext context)
    {
        var window = HourlyWindow.Of(history);
        var read = Enumerable.Range(0, history.Count).Where(t => double.IsFinite(history.Load[t])).ToList();
        var hasColumn = history.Inputs.TryGetValue(InputNames.Temperature, out var temperature);
        var withWeather = read.FindAll(t => hasColumn && double.IsFinite(temperature![t]));

        // Temperature is used where half the hours have it, or a year of them.
        var needed = Math.Clamp(read.Count / 2, TrainingRows.FewestDays * HoursPerDay, Features.Year);
        var hours = withWeather.Count >= needed ? withWeather : read;
        if (hours.Count < (TrainingRows.FewestDays * HoursPerDay) - 1)
        {
            throw TrainingRows.TooFew(Name, $"only {hours.Count} hours are known", TrainingRows.FewestDays);
        }

        var hasMonths = hours.CountBy(t => window.Date(t).Month).Count(month => month.Value >= FewestHoursAMonth) == 12;
        var saved = new SavedVanilla
        {
            HasTemperature = hours == withWeather,
            HasMonths = hasMonths,
            HasTrend = hasMonths && hours.Count >= FewestHoursForTrend,
            MiddleHour = window.Clock[hours[hours.Count / 2]],
        };
        var model = new VanillaModel(saved);
        saved.Coefficients.AddRange(Solve(model, window, hours, hasMonths ? Jitter : ShortHistoryRidge));
        List<Finding> findings = [];
        if (hasColumn && !saved.HasTemperature)
        {
            findings.Add(TrainingRows.Dropped(Name, InputNames.Temperature));
        }

        if (!saved.HasTrend)
        {
            var message = hasMonths
                ? $"With under 18 months of load, {Name} goes without its trend."
                : $"With under a year of load, {Name} goes without its trend and its months.";
            findings.Add(Finding.Info(Codes.HistoryShort, message));
        }

        return new(model, new() { Formula = Formula(saved), Findings = findings });
    }

    private static string Formula(SavedVanilla saved)
    {
        var trend = saved.HasTrend ? "trend + " : "";
        var month = saved.HasMonths ? "month + " : "";
        var cubicsBy = saved.HasMonths ? "(month, hour)" : "hour";
        var weather = saved.HasTemperature ? $" + (T, T², T³) × {cubicsBy}" : "";
        return $"L(t) = {trend}{month}weekday × hour{weather}";
    }

    /// <summary>Least squares by the normal equations, which a row's few terms fill quickly.</summary>
    private static IEnumerable<double> Solve(VanillaModel model, HourlyWindow history, List<int> hours, double ridge)
    {
        const int Size = VanillaModel.ColumnCount;
        var products = new double[Size * Size];
        var moments = new double[Size];
        Span<(int Column, double Value)> terms = stackalloc (int, double)[VanillaModel.MostTerms];
        foreach (var t in hours)
        {
            var row = model.Row(history, t, terms);
            foreach (var (column, value) in row)
            {
                moments[column] += value * history.Load[t];
                foreach (var other in row)
                {
                    products[(column * Size) + other.Column] += value * other.Value;
                }
            }
        }

        var penalty = Matrix<double>.Build.DenseDiagonal(Size, Size, column =>
            column < VanillaModel.WeekHours ? Jitter : ridge
        );
        return (Matrix<double>.Build.Dense(Size, Size, products) + penalty)
            .LU()
            .Solve(Vector<double>.Build.Dense(moments))
            .Select(
                (coefficient, column) =>
                    column < VanillaModel.WeekHours && products[column * (Size + 1)] == 0 ? double.NaN : coefficient
            );
    }
}
