namespace Forecasting.Models.Hourly.Auto;

/// <summary>Least squares over all hours that learn a day at a time and slowly forget. They start at zero, and stay near it until there is evidence.</summary>
/// <remarks>Its state is the normal equations, their right side, and the coefficients.</remarks>
internal static class OnlineRegression
{
    private const double Forgetting = 0.995;
    private const double Stiffness = 40;
    private const float HuberWidth = 0.25f;

    public static int StateLength(int terms) => (terms * terms) + (2 * terms);

    public static Profile Predict(ReadOnlySpan<double> state, ReadOnlySpan<Profile> terms)
    {
        Profile sum = 0;
        for (var k = 0; k < terms.Length; k++)
        {
            sum += (float)state[^(terms.Length - k)] * terms[k];
        }

        return sum;
    }

    /// <param name="state">The sums.</param>
    /// <param name="terms">The day's terms.</param>
    /// <param name="target">What they should have predicted.</param>
    /// <param name="weights">1 at the hours to learn from, and otherwise 0.</param>
    public static void Learn(Span<double> state, ReadOnlySpan<Profile> terms, Profile target, Profile weights)
    {
        target = target.Clamp(-RecentErrors.Largest, RecentErrors.Largest);
        var (size, miss) = (terms.Length, (target - Predict(state, terms)).Abs());
        for (var hour = 0; hour < Profile.Hours; hour++)
        {
            Profile.Flat(ref weights)[hour] *= Profile.Hours * HuberWidth / Math.Max(HuberWidth, miss[hour]);
        }

        Span<double> gram = state[..(size * size)],
            moments = state.Slice(size * size, size),
            matrix = stackalloc double[size * size];
        for (var i = 0; i < size; i++)
        {
            var weighted = weights * terms[i];
            moments[i] = (Forgetting * moments[i]) + (weighted * target).Mean;
            for (var j = 0; j <= i; j++)
            {
                gram[(i * size) + j] = (Forgetting * gram[(i * size) + j]) + (weighted * terms[j]).Mean;
                matrix[(i * size) + j] = gram[(i * size) + j] + (i == j ? Stiffness : 0);
            }
        }

        moments.CopyTo(state[^size..]);
        Cholesky.Solve(matrix, state[^size..]);
    }
}
