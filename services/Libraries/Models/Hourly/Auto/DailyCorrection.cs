namespace Forecasting.Models;

/// <summary>Predicts the experts' error for a day from their recent errors and their disagreement, by least squares that forget.</summary>
internal static class DailyCorrection
{
    public const int Terms = 9;

    private const double Forgetting = 0.995;
    private const double Stiffness = 60;
    private const float LikePrior = 0.15f;
    private const float HuberWidth = 0.25f;

    /// <summary>The normal equations, their right side, and the coefficients' departures from their priors.</summary>
    public static int StateLength => (Terms * Terms) + (2 * Terms);

    public static void Describe(in Opinion opinion, in RecentErrors errors, Span<Profile> terms)
    {
        terms[0] = errors.Like;
        terms[1] = errors.Mean;
        terms[2] = errors.Yesterday;
        terms[3] = errors.Yesterday.Mean;
        terms[4] = errors.Yesterday[23];
        terms[5] = 0.5f * errors.LastWeek;
        terms[6] = opinion.Disagreement;
        terms[7] = 0.2f * opinion.Blend;
        terms[8] = 2 * (errors.Mean - errors.Mean.Smooth());
    }

    public static Profile Predict(ReadOnlySpan<double> state, ReadOnlySpan<Profile> terms)
    {
        var sum = LikePrior * terms[0];
        for (var k = 0; k < Terms; k++)
        {
            sum += (float)state[^(Terms - k)] * terms[k];
        }

        return sum;
    }

    /// <param name="state">The sums.</param>
    /// <param name="terms">The day's terms.</param>
    /// <param name="error">The experts' error on it.</param>
    /// <param name="weights">1 at the hours to learn from, and otherwise 0.</param>
    public static void Learn(Span<double> state, ReadOnlySpan<Profile> terms, in Profile error, Profile weights)
    {
        var miss = (error - Predict(state, terms)).Abs();
        for (var hour = 0; hour < Profile.Hours; hour++)
        {
            Profile.Flat(ref weights)[hour] *= Profile.Hours * HuberWidth / Math.Max(HuberWidth, miss[hour]);
        }

        Span<double> gram = state[..(Terms * Terms)], moments = state.Slice(Terms * Terms, Terms), matrix = stackalloc double[Terms * Terms];
        for (var i = 0; i < Terms; i++)
        {
            var weighted = weights * terms[i];
            moments[i] = (Forgetting * moments[i]) + (weighted * (error - (LikePrior * terms[0]))).Mean;
            for (var j = 0; j <= i; j++)
            {
                gram[(i * Terms) + j] = (Forgetting * gram[(i * Terms) + j]) + (weighted * terms[j]).Mean;
                matrix[(i * Terms) + j] = gram[(i * Terms) + j] + (i == j ? Stiffness : 0);
            }
        }

        moments.CopyTo(state[^Terms..]);
        Cholesky.Solve(matrix, state[^Terms..]);
    }
}
