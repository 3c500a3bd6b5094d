using Forecasting.Series.Data;
using Forecasting.Series.Scoring;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Forecasting.Models.Hourly.Forecaster;

/// <summary>One out-of-sample error, as a share of the load's recent level and of the spread that the model expected.</summary>
internal readonly record struct PastError(int Lead, int ClockHour, double Share);

/// <summary>The distribution of a model's errors: a size for the lead, times a factor for the clock hour, times a shape.</summary>
internal sealed class Calibration(SavedCalibration saved)
{
    /// <summary>Shapes are kept at even steps of the normal score, from minus this to plus this.</summary>
    private const double Reach = 2.4;
    private const int Knots = 13;
    private const double Step = 2 * Reach / (Knots - 1);
    private const int FewestErrors = 60;
    private const int Ranges = 3;

    /// <summary>Each estimate is drawn toward its prior as if by this many errors.</summary>
    private const int PriorErrors = 20;

    /// <summary>The last lead of each band, in hours.</summary>
    private static readonly int[] s_bands = [1, 2, 3, 5, 8, 12, 18, 24, 48, 72, 96, 120, 144, 168, 240, int.MaxValue];

    /// <summary>For a model with no errors to learn from: last week's load is typically this share off.</summary>
    public static Calibration Assumed { get; } =
        new(
            new()
            {
                Sizes = { s_bands.Select(_ => 0.1) },
                HourFactors = { Enumerable.Repeat(1.0, Ranges * 24) },
                Shapes = { Enumerable.Range(0, Ranges).SelectMany(_ => Scores()) },
            }
        );

    public SavedCalibration Saved => saved;

    /// <summary>The errors' distribution, or null when they are too few.</summary>
    public static Calibration? Of(IReadOnlyList<PastError> errors, bool sawIssuedWeather)
    {
        if (errors.Count < FewestErrors)
        {
            return null;
        }

        // Leads and clock hours are tied by the origins, so each is fitted in turn with the other taken out.
        var (sizes, factors) = (new double[s_bands.Length], Enumerable.Repeat(1.0, Ranges * 24).ToArray());
        for (var round = 0; round < 5; round++)
        {
            var byBand = Totals(
                sizes.Length,
                error => Band(error.Lead),
                error => factors[Cell(error.Lead, error.ClockHour)]
            );
            for (var band = 0; band < sizes.Length; band++)
            {
                // A band with few errors is taken to be a little worse than the one before.
                var (sum, count) = byBand[band];
                sizes[band] =
                    1e-9
                    + (
                        band > 0 ? (sum + (PriorErrors * 1.1 * sizes[band - 1])) / (count + PriorErrors)
                        : count > 0 ? sum / count
                        : errors.Average(error => Math.Abs(error.Share))
                    );
            }

            factors =
            [
                .. Totals(factors.Length, error => Cell(error.Lead, error.ClockHour), error => sizes[Band(error.Lead)])
                    .Select(cell => (cell.Sum + PriorErrors) / (cell.Count + PriorErrors)),
            ];
        }

        var saved = new SavedCalibration
        {
            Sizes = { sizes },
            HourFactors = { factors },
            SawIssuedWeather = sawIssuedWeather,
        };
        var byRange = errors.ToLookup(
            error => Range(error.Lead),
            error => error.Share / (sizes[Band(error.Lead)] * factors[Cell(error.Lead, error.ClockHour)])
        );
        for (var range = 0; range < Ranges; range++)
        {
            // A few days' errors show their own weather more than a shape, so a short sample leans on the normal one.
            double[] sorted = [.. byRange[range].DefaultIfEmpty().Order()];
            var trust = (sorted.Length - 1) / (sorted.Length + (500 * Math.Pow(4, range)));
            saved.Shapes.AddRange(
                Scores()
                    .Select(z =>
                        double.Lerp(
                            z * Math.Sqrt(Math.PI / 2),
                            SortedArrayStatistics.Quantile(sorted, Normal.CDF(0, 1, z)),
                            trust
                        )
                    )
            );
        }

        return new(saved);

        (double Sum, int Count)[] Totals(int groups, Func<PastError, int> group, Func<PastError, double> divisor)
        {
            var totals = new (double Sum, int Count)[groups];
            foreach (var error in errors)
            {
                ref var total = ref totals[group(error)];
                total = (total.Sum + (Math.Abs(error.Share) / divisor(error)), total.Count + 1);
            }

            return totals;
        }
    }

    /// <summary>The mean size of the error, as a share of the level.</summary>
    public double Size(int lead, int clockHour) => saved.Sizes[Band(lead)] * saved.HourFactors[Cell(lead, clockHour)];

    /// <summary>The error at a normal score <paramref name="z"/>, in units of <see cref="Size"/>. Past the knots the tails run straight on.</summary>
    public double Shape(int lead, double z)
    {
        var place = (z + Reach) / Step;
        var knot = Math.Clamp((int)place, 0, Knots - 2);
        var at = (Range(lead) * Knots) + knot;
        return double.Lerp(saved.Shapes[at], saved.Shapes[at + 1], place - knot);
    }

    private static int Range(int lead) =>
        lead <= 2 ? 0
        : lead <= 24 ? 1
        : 2;

    private static int Cell(int lead, int clockHour) => (Range(lead) * 24) + clockHour;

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
