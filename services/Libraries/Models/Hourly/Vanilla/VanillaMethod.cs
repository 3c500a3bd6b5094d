using Forecasting.Models.Hourly.ClockHours;
using Forecasting.Models.Methods;
using Forecasting.Models.Saved;
using Forecasting.Series.Data;
using Forecasting.Series.Problems;
using MathNet.Numerics.LinearAlgebra;

namespace Forecasting.Models.Hourly.Vanilla;

/// <summary>Hong's "vanilla" regression, the usual benchmark of load forecasting. It has no lags and no holidays.</summary>
internal sealed class VanillaMethod : IHourlyMethod
{
    private const int FewestHoursAMonth = 10 * 24;

    /// <summary>With less, a trend cannot be told from the seasons.</summary>
    private const int FewestHoursForTrend = 18 * 730;

    /// <summary>The columns are collinear by design; this picks one of the equal solutions.</summary>
    private const double Jitter = 1e-6;

    /// <summary>What holds the cubics in check when the history has not shown every season's temperatures.</summary>
    private const double ShortHistoryRidge = 1;

    public string Name => "vanilla";

    public string Summary =>
        "Hong's benchmark regression on a trend, the month, the hour of the week and a cubic in temperature.";

    public IReadOnlyList<Setting> Settings => [];

    public IModel Load(ReadOnlySpan<byte> saved) => new VanillaModel(SavedVanilla.Parser.ParseFrom(saved));

    public Fitted<IHourlyModel> Fit(HourlySeries history, FitContext context)
    {
        var window = HourlyWindow.Of(history);
        var read = Enumerable.Range(0, history.Count).Where(t => double.IsFinite(history.Load[t])).ToList();
        var hasColumn = history.Inputs.TryGetValue(InputNames.Temperature, out var temperature);
        var withWeather = read.FindAll(t => hasColumn && double.IsFinite(temperature![t]));
        var hours =
            withWeather.Count >= Math.Clamp(read.Count / 2, TrainingRows.FewestDays * 24, Features.Year)
                ? withWeather
                : read;
        if (hours.Count < (TrainingRows.FewestDays * 24) - 1)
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
        List<Finding> findings =
            hasColumn && !saved.HasTemperature ? [TrainingRows.Dropped(Name, InputNames.Temperature)] : [];
        findings.AddRange(
            saved.HasTrend
                ? []
                :
                [
                    Finding.Info(
                        Codes.HistoryShort,
                        $"With under {(hasMonths ? "18 months" : "a year")} of load, {Name} goes without its trend{(hasMonths ? "" : " and its months")}."
                    ),
                ]
        );
        return new(
            model,
            new()
            {
                Formula =
                    $"L(t) = {(saved.HasTrend ? "trend + " : "")}{(hasMonths ? "month + " : "")}weekday × hour{(saved.HasTemperature ? $" + (T, T², T³) × {(hasMonths ? "(month, hour)" : "hour")}" : "")}",
                Findings = findings,
            }
        );
    }

    /// <summary>Least squares by the normal equations, which a row's few terms fill quickly.</summary>
    private static IEnumerable<double> Solve(VanillaModel model, HourlyWindow history, List<int> hours, double ridge)
    {
        const int Size = VanillaModel.ColumnCount;
        var (products, moments) = (new double[Size * Size], new double[Size]);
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
