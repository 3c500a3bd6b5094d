using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Forecasting.Models;

/// <summary>One out-of-sample error, as a share of the load's recent level.</summary>
internal readonly record struct PastError(int Lead, int ClockHour, double Share);

/// <summary>The distribution of a model's errors, by lead and clock hour.</summary>
internal sealed class Calibration(SavedCalibration saved)
{
    /// <summary>Quantiles are kept at even steps of the normal score, from minus this to plus this.</summary>
    private const double Reach = 2.4;
    private const int Knots = 13;
    private const double Step = 2 * Reach / (Knots - 1);
    private const int FewestErrors = 60;

    /// <summary>The last lead of each band, in hours.</summary>
    private static readonly int[] s_bands = [1, 2, 4, 8, 24, 48, 96, 168, int.MaxValue];

    /// <summary>For a model with no errors to learn from: last week's load is typically this share off.</summary>
    public static Calibration Assumed { get; } = new(new()
    {
        Quantiles = { s_bands.SelectMany(_ => Scores().Select(z => 0.1 * z)) },
        HourFactors = { Enumerable.Repeat(1.0, 24) },
    });

    public SavedCalibration Saved => saved;

    /// <summary>The errors' distribution, or null when they are too few.</summary>
    public static Calibration? Of(IReadOnlyList<PastError> errors, bool sawIssuedWeather)
    {
        if (errors.Count < FewestErrors)
        {
            return null;
        }

        // Each hour's factor is drawn toward 1 by as much as twenty errors of average size would.
        var typical = errors.Average(error => Math.Abs(error.Share));
        var byHour = errors.ToLookup(error => error.ClockHour, error => Math.Abs(error.Share));
        var factors = Enumerable.Range(0, 24).Select(hour => typical > 0 ? ((byHour[hour].Sum() / typical) + 20) / (byHour[hour].Count() + 20) : 1).ToArray();
        var saved = new SavedCalibration { HourFactors = { factors }, SawIssuedWeather = sawIssuedWeather };
        var byBand = errors.ToLookup(error => Band(error.Lead), error => error.Share / factors[error.ClockHour]);
        for (var band = 0; band < s_bands.Length; band++)
        {
            // A band with too few errors borrows from longer leads first, which errs on the wide side.
            var sample = new List<double>();
            foreach (var other in Enumerable.Range(band, s_bands.Length - band).Concat(Enumerable.Range(0, band).Reverse()))
            {
                sample.AddRange(sample.Count < FewestErrors ? byBand[other] : []);
            }

            double[] sorted = [.. sample.Order()];
            saved.Quantiles.AddRange(Scores().Select(z => SortedArrayStatistics.Quantile(sorted, Normal.CDF(0, 1, z))));
        }

        return new(saved);
    }

    /// <summary>The error, as a share of the level, at a normal score <paramref name="z"/>. Past the knots the tails run straight on.</summary>
    public double Error(int lead, int clockHour, double z)
    {
        var place = (z + Reach) / Step;
        var knot = Math.Clamp((int)place, 0, Knots - 2);
        var at = (Band(lead) * Knots) + knot;
        return saved.HourFactors[clockHour] * double.Lerp(saved.Quantiles[at], saved.Quantiles[at + 1], place - knot);
    }

    private static int Band(int lead)
    {
        var band = 0;
        while (lead > s_bands[band])
        {
            band++;
        }

        return band;
    }

    private static IEnumerable<double> Scores() => Enumerable.Range(0, Knots).Select(knot => (knot * Step) - Reach);
}
