using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Forecasting.Models.Numerics;

/// <summary>
/// The one matrix product behind <c>auto</c>, tiled to stay in registers (Goto and van de Geijn, 2008).
/// </summary>
internal static class MatrixKernel
{
    public const int TileRows = 4;
    public const int TileColumns = 24;

    public static int Pad(int count, int multiple) => (count + multiple - 1) / multiple * multiple;

    /// <summary>
    /// C = A B, where B and C are row-major and A[i, p] lies at i × rowStep + p × depthStep, so that it may be a
    /// transpose.
    /// </summary>
    /// <remarks>Rows are a multiple of <see cref="TileRows"/>, and columns of <see cref="TileColumns"/>.</remarks>
    public static void Multiply(
        ReadOnlySpan<float> a,
        int rowStep,
        int depthStep,
        ReadOnlySpan<float> b,
        Span<float> c,
        int rows,
        int depth,
        int columns,
        bool lowerOnly = false
    )
    {
        // The tiles run unchecked, so their whole reach is checked here.
        if (
            rows % TileRows != 0
            || columns % TileColumns != 0
            || a.Length <= ((rows - 1) * rowStep) + ((depth - 1) * depthStep)
            || b.Length < depth * columns
            || c.Length < rows * columns
        )
        {
            throw new ArgumentException("The matrices do not have the shapes given.");
        }

        for (var j = 0; j < columns; j += TileColumns)
        {
            for (var i = lowerOnly ? j : 0; i < rows; i += TileRows)
            {
                Tile(
                    ref Unsafe.Add(ref MemoryMarshal.GetReference(a), i * rowStep),
                    rowStep,
                    depthStep,
                    ref Unsafe.Add(ref MemoryMarshal.GetReference(b), j),
                    ref c[(i * columns) + j],
                    depth,
                    columns
                );
            }
        }
    }

    public static void Transpose(ReadOnlySpan<float> from, Span<float> to, int rows, int columns)
    {
        for (var i = 0; i < rows; i++)
        {
            for (var j = 0; j < columns; j++)
            {
                to[(j * rows) + i] = from[(i * columns) + j];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Tile(
        ref float a,
        nint rowStep,
        nint depthStep,
        ref float b,
        ref float c,
        int depth,
        nint columns
    )
    {
        Vector256<float> c00 = default;
        Vector256<float> c01 = default;
        Vector256<float> c02 = default;
        Vector256<float> c10 = default;
        Vector256<float> c11 = default;
        Vector256<float> c12 = default;
        Vector256<float> c20 = default;
        Vector256<float> c21 = default;
        Vector256<float> c22 = default;
        Vector256<float> c30 = default;
        Vector256<float> c31 = default;
        Vector256<float> c32 = default;
        for (nint p = 0, atA = 0, atB = 0; p < depth; p++, atA += depthStep, atB += columns)
        {
            ref var row = ref Unsafe.Add(ref b, atB);
            ref var column = ref Unsafe.Add(ref a, atA);
            var b0 = Vector256.LoadUnsafe(ref row);
            var b1 = Vector256.LoadUnsafe(ref row, 8);
            var b2 = Vector256.LoadUnsafe(ref row, 16);
            var x = Vector256.Create(column);
            c00 = Vector256.MultiplyAddEstimate(x, b0, c00);
            c01 = Vector256.MultiplyAddEstimate(x, b1, c01);
            c02 = Vector256.MultiplyAddEstimate(x, b2, c02);
            x = Vector256.Create(Unsafe.Add(ref column, rowStep));
            c10 = Vector256.MultiplyAddEstimate(x, b0, c10);
            c11 = Vector256.MultiplyAddEstimate(x, b1, c11);
            c12 = Vector256.MultiplyAddEstimate(x, b2, c12);
            x = Vector256.Create(Unsafe.Add(ref column, 2 * rowStep));
            c20 = Vector256.MultiplyAddEstimate(x, b0, c20);
            c21 = Vector256.MultiplyAddEstimate(x, b1, c21);
            c22 = Vector256.MultiplyAddEstimate(x, b2, c22);
            x = Vector256.Create(Unsafe.Add(ref column, 3 * rowStep));
            c30 = Vector256.MultiplyAddEstimate(x, b0, c30);
            c31 = Vector256.MultiplyAddEstimate(x, b1, c31);
            c32 = Vector256.MultiplyAddEstimate(x, b2, c32);
        }

        Store(ref c, c00, c01, c02);
        Store(ref Unsafe.Add(ref c, columns), c10, c11, c12);
        Store(ref Unsafe.Add(ref c, 2 * columns), c20, c21, c22);
        Store(ref Unsafe.Add(ref c, 3 * columns), c30, c31, c32);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(ref float row, Vector256<float> first, Vector256<float> second, Vector256<float> third)
    {
        first.StoreUnsafe(ref row);
        second.StoreUnsafe(ref row, 8);
        third.StoreUnsafe(ref row, 16);
    }
}
