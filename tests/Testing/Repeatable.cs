using CsCheck;

namespace Forecasting.Testing;

public static class Repeatable
{
    /// <summary>Checks the same cases on every run. CsCheck's own seed fixes only the first case.</summary>
    public static void SampleRepeatably<T1, T2>(this Gen<(T1, T2)> cases, Action<T1, T2> check, int count) =>
        Each(count, seed => cases.Sample(check, seed: seed, iter: 1, threads: 1));

    /// <inheritdoc cref="SampleRepeatably{T1, T2}"/>
    public static void SampleRepeatably<T1, T2, T3>(
        this Gen<(T1, T2, T3)> cases,
        Action<T1, T2, T3> check,
        int count
    ) => Each(count, seed => cases.Sample(check, seed: seed, iter: 1, threads: 1));

    private static void Each(int count, Action<string> check)
    {
        var random = new Random(0);
        for (var i = 0; i < count; i++)
        {
            check(new PCG(1, (ulong)random.NextInt64()).ToString());
        }
    }
}
