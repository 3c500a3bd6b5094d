using System.Numerics.Tensors;
using Forecasting.Models.Numerics;
using MathNet.Numerics.Statistics;
using static NodaTime.NodaConstants;

namespace Forecasting.Models.Holidays.Auto;

/// <summary>
/// A ridge regression of every day's peak on the days before, the calendar and the weather. Ordinary days teach it the
/// weather, all holidays together what a holiday does, and each one's own term only how it differs, so that a rare or
/// new holiday borrows from the rest.
/// </summary>
internal sealed class PeakRegression(SavedPeakRegression saved)
{
    private const double RidgePenalty = 0.02;
    private const double HalfLifeDays = 4 * 365;
    private const int MostHolidays = 40;

    /// <summary>The latest holidays whose errors are measured.</summary>
    private const int ScoredHolidays = 40;

    /// <summary>With fewer days than a year and some weeks, a season cannot be told from a trend.</summary>
    private const int SeasonDays = 400;
    private const int FewestDaysWithWeather = 2 * DaysPerWeek;
    private const int Dates = 366;

    private static readonly double[] s_knotQuantiles = [0.1, 0.35, 0.6, 0.8, 0.93];

    public SavedPeakRegression Saved => saved;

    public bool UsesWeather => saved.Knots.Count > 0;

    /// <summary>
    /// Fits the regression, and gives its error on each past holiday as if that day had been left out, as a share of
    /// the level.
    /// </summary>
    public static (PeakRegression Regression, List<double> Errors) Fit(PeakDays days)
    {
        var known = Enumerable.Range(0, days.Peaks.Length).Where(day => double.IsFinite(days.Peaks[day])).ToList();
        var holidays = known
            .Select(day => days.Kinds[day].Holiday)
            .OfType<string>()
            .CountBy(name => name)
            .OrderByDescending(name => name.Value)
            .Take(MostHolidays)
            .Select(name => name.Key);
        var saved = new SavedPeakRegression { HasSeasons = known.Count >= SeasonDays, Holidays = { holidays } };

        // Weather is used where half the days have it, or a year of them.
        var withWeather = known.FindAll(day => double.IsFinite(days.Celsius[day]));
        if (withWeather.Count >= Math.Clamp(known.Count / 2, FewestDaysWithWeather, 365))
        {
            AddClimate(saved, days, withWeather);
            known = withWeather;
        }

        var rows = Rows(saved, days, known);
        if (rows.Count == 0)
        {
            return (new(saved), []);
        }

        var (gram, moments) = NormalEquations(rows);
        var coefficients = Solve(gram, moments);
        saved.Coefficients.AddRange(coefficients);
        var errors = rows.Where(row => row.IsHoliday).TakeLast(ScoredHolidays).Select(LeaveOneOutError);
        return (new(saved), [.. errors]);

        double LeaveOneOutError(Row row)
        {
            var residual = row.Target - TensorPrimitives.Dot<double>(row.Terms, coefficients);
            var leverage = row.Weight * TensorPrimitives.Dot<double>(row.Terms, Solve(gram, row.Terms));
            return residual / (1 - leverage);
        }
    }

    /// <summary>
    /// Forecasts, in order, each day up to <paramref name="last"/> whose peak is unknown, in normal weather where that
    /// is unknown too.
    /// </summary>
    public void Fill(PeakDays days, int last)
    {
        double[] coefficients = [.. saved.Coefficients];

        // The bounds keep a recursion over many months finite.
        var known = days.Peaks.Where(double.IsFinite).DefaultIfEmpty().ToList();
        var least = known.Min() - (Math.Abs(known.Min()) / 2);
        var most = known.Max() + (Math.Abs(known.Max()) / 2);
        for (var day = 0; day <= last; day++)
        {
            if (double.IsNaN(days.Peaks[day]))
            {
                var terms = new PeakTerms(saved, days, day);
                var share = coefficients.Length > 0 ? TensorPrimitives.Dot<double>(terms.Values, coefficients) : 0;
                days.Peaks[day] = Math.Clamp(terms.Reference + (terms.Level * share), least, most);
            }
        }
    }

    /// <summary>Sets the knots, and the mean and deviation of the temperature within a week of each date.</summary>
    private static void AddClimate(SavedPeakRegression saved, PeakDays days, List<int> withWeather)
    {
        var temperatures = withWeather.Select(day => days.Celsius[day]);
        saved.Knots.AddRange(s_knotQuantiles.Select(share => temperatures.Quantile(share)));

        var byDate = withWeather.ToLookup(day => days.Kinds[day].Date.DayOfYear - 1, day => days.Celsius[day]);
        for (var date = 0; date < Dates; date++)
        {
            var (mean, deviation) = Enumerable
                .Range(date + Dates - DaysPerWeek, (2 * DaysPerWeek) + 1)
                .SelectMany(near => byDate[near % Dates])
                .MeanStandardDeviation();
            saved.Normals.Add(mean);
            saved.Deviations.Add(deviation > 0 ? deviation : 0);
        }
    }

    private static List<Row> Rows(SavedPeakRegression saved, PeakDays days, List<int> known)
    {
        var rows = new List<Row>();
        foreach (var day in known.Where(day => day >= DaysPerWeek))
        {
            var terms = new PeakTerms(saved, days, day);
            if (double.IsFinite(terms.Reference))
            {
                var target = Math.Clamp((days.Peaks[day] - terms.Reference) / terms.Level, -1, 1);
                var weight = Math.Pow(0.5, (known[^1] - day) / HalfLifeDays);
                rows.Add(new(terms.Values, target, weight, days.Kinds[day].IsHoliday));
            }
        }

        return rows;
    }

    private static (double[] Gram, double[] Moments) NormalEquations(List<Row> rows)
    {
        var size = rows[0].Terms.Length;
        var gram = new double[size * size];
        var moments = new double[size];
        for (var i = 0; i < size; i++)
        {
            var gramRow = gram.AsSpan(i * size, size);
            gramRow[i] = RidgePenalty;
            foreach (var row in rows)
            {
                var weighted = row.Weight * row.Terms[i];
                moments[i] += weighted * row.Target;
                TensorPrimitives.MultiplyAdd(row.Terms, weighted, gramRow, gramRow);
            }
        }

        return (gram, moments);
    }

    private static double[] Solve(double[] gram, double[] rightSide)
    {
        double[] solution = [.. rightSide];
        Cholesky.Solve([.. gram], solution);
        return solution;
    }

    private sealed record Row(double[] Terms, double Target, double Weight, bool IsHoliday);
}
