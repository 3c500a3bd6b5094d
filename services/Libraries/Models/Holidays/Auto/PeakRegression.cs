using System.Numerics.Tensors;
using Forecasting.Models.Hourly.Auto;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Forecasting.Models.Holidays.Auto;

/// <summary>
/// A ridge regression of every day's peak on the days before, the calendar and the weather. Ordinary days teach it the weather, all
/// holidays together what a holiday does, and each one's own term only how it differs, so that a rare or new holiday borrows from the rest.
/// </summary>
internal sealed class PeakRegression(SavedPeakRegression saved)
{
    private const double Penalty = 0.02;
    private const double HalfLifeDays = 4 * 365;
    private const int MostHolidays = 40;

    /// <summary>The weight of one holiday's own term. Beside the penalty, one occurrence of it counts for about as much as the prior.</summary>
    private const double Own = 0.15;

    private static readonly double[] s_knots = [0.1, 0.35, 0.6, 0.8, 0.93];

    public SavedPeakRegression Saved => saved;

    public bool UsesWeather => saved.Knots.Count > 0;

    /// <summary>Fits the regression, and gives its error on each past holiday as if that day had been left out, as a share of the level.</summary>
    public static (PeakRegression Regression, List<double> Errors) Fit(PeakDays days)
    {
        var known = Enumerable.Range(0, days.Peaks.Length).Where(day => double.IsFinite(days.Peaks[day])).ToList();
        var warm = known.FindAll(day => double.IsFinite(days.Celsius[day]));
        var saved = new SavedPeakRegression
        {
            HasSeasons = known.Count >= 400,
            Holidays =
            {
                known
                    .Select(day => days.Kinds[day].Holiday)
                    .OfType<string>()
                    .CountBy(name => name)
                    .OrderByDescending(name => name.Value)
                    .Take(MostHolidays)
                    .Select(name => name.Key),
            },
        };
        if (warm.Count >= Math.Max(14, Math.Min(known.Count / 2, 365)))
        {
            var byDate = warm.ToLookup(day => days.Kinds[day].Date.DayOfYear - 1, day => days.Celsius[day]);
            saved.Knots.AddRange(s_knots.Select(share => warm.Select(day => days.Celsius[day]).Quantile(share)));
            var climate = Enumerable
                .Range(0, 366)
                .Select(date =>
                    Enumerable.Range(date + 359, 15).SelectMany(near => byDate[near % 366]).MeanStandardDeviation()
                )
                .ToList();
            saved.Normals.AddRange(climate.Select(date => date.Mean));
            saved.Deviations.AddRange(climate.Select(date => date.StandardDeviation > 0 ? date.StandardDeviation : 0));
            known = warm;
        }

        var regression = new PeakRegression(saved);
        var rows = known
            .Where(day => day >= 7)
            .Select(day => (Day: day, Case: regression.Describe(days, day)))
            .Where(row => double.IsFinite(row.Case.Reference))
            .Select(row =>
                (
                    row.Day,
                    row.Case.Terms,
                    Target: Math.Clamp((days.Peaks[row.Day] - row.Case.Reference) / row.Case.Level, -1, 1),
                    Weight: Math.Pow(0.5, (known[^1] - row.Day) / HalfLifeDays)
                )
            )
            .ToList();
        if (rows.Count == 0)
        {
            return (regression, []);
        }

        var size = rows[0].Terms.Length;
        var (gram, moments) = (new double[size * size], new double[size]);
        for (var i = 0; i < size; i++)
        {
            gram[(i * size) + i] = Penalty;
            foreach (var (_, terms, target, weight) in rows)
            {
                moments[i] += weight * terms[i] * target;
                TensorPrimitives.MultiplyAdd(
                    terms,
                    weight * terms[i],
                    gram.AsSpan(i * size, size),
                    gram.AsSpan(i * size, size)
                );
            }
        }

        var coefficients = Solve(moments);
        saved.Coefficients.AddRange(coefficients);
        var errors = rows.Where(row => days.Kinds[row.Day].IsHoliday)
            .TakeLast(40)
            .Select(row =>
                (row.Target - TensorPrimitives.Dot<double>(row.Terms, coefficients))
                / (1 - (row.Weight * TensorPrimitives.Dot<double>(row.Terms, Solve(row.Terms))))
            );
        return (regression, [.. errors]);

        double[] Solve(double[] side)
        {
            double[] solution = [.. side];
            Cholesky.Solve([.. gram], solution);
            return solution;
        }
    }

    /// <summary>Forecasts, in order, each day up to <paramref name="last"/> whose peak is unknown, in normal weather where that is unknown too.</summary>
    public void Fill(PeakDays days, int last)
    {
        double[] coefficients = [.. saved.Coefficients];
        var (least, most) = (
            days.Peaks.Where(double.IsFinite).DefaultIfEmpty().Min(),
            days.Peaks.Where(double.IsFinite).DefaultIfEmpty().Max()
        );
        for (var day = 0; day <= last; day++)
        {
            if (double.IsNaN(days.Peaks[day]))
            {
                // The bounds keep a recursion over many months finite.
                var (terms, reference, level) = Describe(days, day);
                var peak =
                    reference
                    + (coefficients.Length > 0 ? level * TensorPrimitives.Dot<double>(terms, coefficients) : 0);
                days.Peaks[day] = Math.Clamp(peak, least - (Math.Abs(least) / 2), most + (Math.Abs(most) / 2));
            }
        }
    }

    private static double Flag(bool condition) => condition ? 1 : 0;

    /// <summary>A day's degrees beyond a knot, times a slope. Of an unknown day, the mean over its date's weather: heat and cold both add load, so the mean temperature would give too little.</summary>
    private double Beyond(PeakDays days, int day, double knot, double slope)
    {
        var date = days.Kinds[day].Date.DayOfYear - 1;
        var (celsius, deviation) =
            double.IsFinite(days.Celsius[day]) ? (days.Celsius[day], 0)
            : double.IsFinite(saved.Normals[date]) ? (saved.Normals[date], saved.Deviations[date])
            : (saved.Knots[2], 0.0);
        var (mean, spread) = (slope * (celsius - knot), Math.Abs(slope) * deviation);
        return spread > 0
            ? (mean * Normal.CDF(0, 1, mean / spread)) + (spread * Normal.PDF(0, 1, mean / spread))
            : Math.Max(0, mean);
    }

    /// <summary>A day's terms, the peak of recent days of its kind that they move, and the level that they are shares of.</summary>
    private (double[] Terms, double Reference, double Level) Describe(PeakDays days, int day)
    {
        var (today, yesterday, tomorrow, level) = (
            days.Kinds[day],
            days.Kinds[Math.Max(0, day - 1)],
            days.Kinds[day + 1],
            days.Level(day)
        );
        Func<DayKind, bool>[] kinds = [kind => kind.IsOff == today.IsOff, kind => kind.IsOff != today.IsOff];
        var last = days.Recent(day, _ => true, earlier => days.Peaks[earlier], fade: 0);
        var peaks = Array.ConvertAll(kinds, kind =>
            days.Recent(day, kind, earlier => days.Peaks[earlier]) is var mean && double.IsFinite(mean) ? mean : last
        );
        var (off, holiday) = (Flag(today.IsOff), Flag(today.IsHoliday));
        List<double> terms =
        [
            1,
            off,
            holiday,
            Flag(today is { IsHoliday: true, IsWeekend: false }),
            Flag(yesterday.IsOff),
            Flag(yesterday.IsHoliday),
            Flag(tomorrow.IsHoliday),
        ];
        terms.AddRange([
            Own * holiday * Flag(yesterday.IsOff),
            Own * holiday * Flag(tomorrow.IsOff),
            days.Recent(day, kinds[0], earlier => Flag(days.Kinds[earlier].IsHoliday)),
        ]);
        terms.AddRange(
            Enumerable.Range(1, 7).Select(weekday => Flag((int)today.Date.DayOfWeek == weekday && !today.IsHoliday))
        );
        terms.AddRange(
            saved.Holidays.SelectMany(name =>
                (double[])
                    [
                        Own * Flag(today.Holiday == name),
                        Own * Flag(yesterday.Holiday == name),
                        Own * Flag(tomorrow.Holiday == name),
                    ]
            )
        );
        foreach (var gap in (double[])[last - peaks[0], peaks[1] - peaks[0], level - Math.Abs(peaks[0])])
        {
            terms.AddRange([gap / level, off * gap / level, Flag(yesterday.IsOff) * gap / level]);
        }

        if (saved.HasSeasons)
        {
            // The pull toward the year's mean is what brings a distant forecast back to its season.
            var year = days.Peaks[Math.Max(0, day - 364)..day].Where(double.IsFinite).ToList();
            terms.Add(year.Count > 300 ? (year.Average() - peaks[0]) / level : 0);
            foreach (
                var (sine, cosine) in Enumerable
                    .Range(1, 3)
                    .Select(wave => Math.SinCos(wave * Math.Tau * today.Date.DayOfYear / 365.25))
            )
            {
                terms.AddRange([Own * sine, Own * cosine, Own * off * sine, Own * off * cosine]);
            }
        }

        for (var k = 0; k < saved.Knots.Count + Math.Sign(saved.Knots.Count); k++)
        {
            // The middle knot bends both ways.
            var (knot, sign) = k < 3 ? (saved.Knots[k], -0.1) : (saved.Knots[k - 1], 0.1);
            double Bend(int at) => Beyond(days, at, knot, sign);
            terms.AddRange([
                Bend(day),
                Own * off * Bend(day),
                days.Recent(day, _ => true, Bend, fade: 0),
                .. kinds.Select(kind => days.Recent(day, kind, Bend)),
            ]);
        }

        return ([.. terms.Select(term => double.IsFinite(term) ? Math.Clamp(term, -3, 3) : 0)], peaks[0], level);
    }
}
