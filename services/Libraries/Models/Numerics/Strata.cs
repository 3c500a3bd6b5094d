namespace Forecasting.Models.Numerics;

/// <summary>Stratified sampling, whose quantiles are exact however few the draws.</summary>
internal static class Strata
{
    /// <summary>The middles of so many equal parts of the range from 0 to 1, in a random order.</summary>
    public static double[] Shuffled(int count, Random random)
    {
        double[] draws = [.. Enumerable.Range(0, count).Select(stratum => (stratum + 0.5) / count)];
        random.Shuffle(draws);
        return draws;
    }
}
