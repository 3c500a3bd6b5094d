using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Forecasting.Models.Numerics;

/// <summary>What the matrix kernel does with a vector, so that it is written once for every width.</summary>
internal interface ILanes<TVector>
{
    /// <summary>One of a row's vectors, counted from 0.</summary>
    static abstract TVector Load(ref float row, nuint vector);

    static abstract TVector Repeat(float value);

    static abstract TVector MultiplyAdd(TVector a, TVector b, TVector sum);

    static abstract void Store(ref float row, TVector first, TVector second, TVector third);
}

internal readonly struct Lanes256 : ILanes<Vector256<float>>
{
    public static Vector256<float> Load(ref float row, nuint vector) => Vector256.LoadUnsafe(ref row, vector * 8);

    public static Vector256<float> Repeat(float value) => Vector256.Create(value);

    public static Vector256<float> MultiplyAdd(Vector256<float> a, Vector256<float> b, Vector256<float> sum) =>
        Vector256.MultiplyAddEstimate(a, b, sum);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(ref float row, Vector256<float> first, Vector256<float> second, Vector256<float> third)
    {
        first.StoreUnsafe(ref row);
        second.StoreUnsafe(ref row, 8);
        third.StoreUnsafe(ref row, 16);
    }
}

internal readonly struct Lanes512 : ILanes<Vector512<float>>
{
    public static Vector512<float> Load(ref float row, nuint vector) => Vector512.LoadUnsafe(ref row, vector * 16);

    public static Vector512<float> Repeat(float value) => Vector512.Create(value);

    public static Vector512<float> MultiplyAdd(Vector512<float> a, Vector512<float> b, Vector512<float> sum) =>
        Vector512.MultiplyAddEstimate(a, b, sum);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(ref float row, Vector512<float> first, Vector512<float> second, Vector512<float> third)
    {
        first.StoreUnsafe(ref row);
        second.StoreUnsafe(ref row, 16);
        third.StoreUnsafe(ref row, 32);
    }
}
