using System.Numerics.Tensors;

namespace Forecasting.Models.Hourly.Auto;

/// <summary>The precisions of a regression's priors.</summary>
/// <param name="Hourly">That on an hour's departure from the pooled coefficients.</param>
/// <param name="Pooled">That on the pooled coefficients.</param>
internal readonly record struct RidgePrior(double Hourly, double Pooled)
{
    /// <summary>A short history gets firmer priors: its days share their weather and their errors, so they say less than their number suggests.</summary>
    public static RidgePrior For(int days) => new(10 + (10_000.0 / days), 100 + (150_000.0 / days));

    public RidgePrior Times(double factor) => new(factor * Hourly, factor * Pooled);
}

/// <summary>A ridge regression for each clock hour, drawn toward one regression over all hours, which is what carries a short history.</summary>
/// <remarks>Features are penalised in their natural units. Standardising them would inflate a term that history barely reached.</remarks>
internal static class HourlyRidge
{
    private const int Chunk = 128;
    private const float HuberWidth = 1.5f;

    public static Profile Predict(ReadOnlySpan<Profile> coefficients, ReadOnlySpan<Profile> features)
    {
        Profile sum = 0;
        for (var k = 0; k < coefficients.Length; k++)
        {
            sum += coefficients[k] * features[k];
        }

        return sum;
    }

    /// <param name="examples">The rows.</param>
    /// <param name="targets">What to predict of each.</param>
    /// <param name="prior">How firmly the coefficients are held.</param>
    /// <param name="parallel">The threads.</param>
    /// <param name="hidden">Features that it must not use.</param>
    public static Profile[] Fit(
        DayRows examples,
        Profile[] targets,
        RidgePrior prior,
        ParallelOptions parallel,
        Range hidden = default
    )
    {
        // The first pass finds each hour's noise and the outliers; the second is a step of Huber's reweighting.
        var (weights, noise) = ((Profile[])examples.Weights.Clone(), new double[Profile.Hours]);
        var total = weights.Sum(weight => weight.Mean);
        var spread = weights.Zip(targets, (weight, target) => (weight * target * target).Mean).Sum() / total;
        Array.Fill(noise, (0.1 * spread) + 1e-6);
        var first = Solve(examples, targets, weights, noise, prior, parallel, hidden);
        var errors = new float[examples.Days];
        for (var hour = 0; hour < Profile.Hours; hour++)
        {
            var (coefficients, sum) = (first.Select(profile => profile[hour]).ToArray(), 0.0);
            for (var day = 0; day < errors.Length; day++)
            {
                errors[day] = Math.Abs(
                    targets[day][hour] - TensorPrimitives.Dot(coefficients, examples.Row((day * Profile.Hours) + hour))
                );
                sum += errors[day] * weights[day][hour];
            }

            // Errors on few days flatter the fit, so the first guess counts as thirty days.
            var typical = ((1.25 * sum) + (30 * Math.Sqrt(noise[hour]))) / (total + 30);
            noise[hour] = typical * typical;
            for (var day = 0; day < errors.Length; day++)
            {
                Profile.Flat(ref weights[day])[hour] *= (float)Math.Min(1, HuberWidth * typical / errors[day]);
            }
        }

        return Solve(examples, targets, weights, noise, prior, parallel, hidden);
    }

    private static Profile[] Solve(
        DayRows examples,
        Profile[] targets,
        Profile[] weights,
        double[] noise,
        RidgePrior prior,
        ParallelOptions parallel,
        Range hidden
    )
    {
        var size = examples.Width;
        var sums = new (double[] Gram, double[] Moments)[Profile.Hours];
        Parallel.For(0, Profile.Hours, parallel, hour => sums[hour] = Sum(examples, targets, weights, hour, hidden));
        var (gram, pooled) = (new double[size * size], new double[size]);
        foreach (var sum in sums)
        {
            TensorPrimitives.Add<double>(gram, sum.Gram, gram);
            TensorPrimitives.Add<double>(pooled, sum.Moments, pooled);
        }

        Shrink(gram, pooled, new double[size], prior.Pooled * noise.Average());
        var coefficients = new Profile[size];
        Parallel.For(0, Profile.Hours, parallel, hour =>
        {
            Shrink(sums[hour].Gram, sums[hour].Moments, pooled, prior.Hourly * noise[hour]);
            for (var k = 0; k < size; k++)
            {
                Profile.Flat(ref coefficients[k])[hour] = (float)sums[hour].Moments[k];
            }
        });
        return coefficients;
    }

    private static void Shrink(double[] gram, double[] moments, double[] centre, double penalty)
    {
        for (var k = 0; k < moments.Length; k++)
        {
            // The second term outweighs the rounding of sums made in single precision.
            var pull = penalty + (1e-6 * gram[(k * moments.Length) + k]);
            gram[(k * moments.Length) + k] += pull;
            moments[k] += pull * centre[k];
        }

        Cholesky.Solve(gram, moments);
    }

    /// <summary>One hour's normal equations. The target rides along as a last column, so one product gives both sides.</summary>
    private static (double[] Gram, double[] Moments) Sum(
        DayRows examples,
        Profile[] targets,
        Profile[] weights,
        int hour,
        Range hidden
    )
    {
        var (size, padded) = (examples.Width, MatrixKernel.Pad(examples.Width + 1, MatrixKernel.TileColumns));
        var (rows, product, gram, moments) = (
            new float[Chunk * padded],
            new float[padded * padded],
            new double[size * size],
            new double[size]
        );
        for (var first = 0; first < examples.Days; first += Chunk)
        {
            var count = Math.Min(Chunk, examples.Days - first);
            for (int i = 0, day = first; i < count; i++, day++)
            {
                var root = MathF.Sqrt(weights[day][hour]);
                TensorPrimitives.Multiply(
                    examples.Row((day * Profile.Hours) + hour),
                    root,
                    rows.AsSpan(i * padded, size)
                );
                rows.AsSpan(i * padded, size)[hidden].Clear();
                rows[(i * padded) + size] = root * targets[day][hour];
            }

            MatrixKernel.Multiply(rows, 1, padded, rows, product, padded, count, padded, lowerOnly: true);
            for (var i = 0; i < size; i++)
            {
                moments[i] += product[(size * padded) + i];
                for (var j = 0; j <= i; j++)
                {
                    gram[(i * size) + j] += product[(i * padded) + j];
                }
            }
        }

        return (gram, moments);
    }
}
