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

        var j = 0;
        while (j < columns)
        {
            // Each cell is summed in the same order in either width, so the results are the same.
            var isWide = Vector512.IsHardwareAccelerated && columns - j >= 2 * TileColumns;
            for (var i = lowerOnly ? j : 0; i < rows; i += TileRows)
            {
                ref var left = ref Unsafe.Add(ref MemoryMarshal.GetReference(a), i * rowStep);
                ref var right = ref Unsafe.Add(ref MemoryMarshal.GetReference(b), j);
                ref var product = ref c[(i * columns) + j];
                if (isWide)
                {
                    Tile<Vector512<float>, Lanes512>(
                        ref left,
                        rowStep,
                        depthStep,
                        ref right,
                        ref product,
                        depth,
                        columns
                    );
                }
                else
                {
                    Tile<Vector256<float>, Lanes256>(
                        ref left,
                        rowStep,
                        depthStep,
                        ref right,
                        ref product,
                        depth,
                        columns
                    );
                }
            }

            j += isWide ? 2 * TileColumns : TileColumns;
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

    /// <summary>Four rows of the product, each three vectors wide.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Tile<TVector, TLanes>(
        ref float a,
        nint rowStep,
        nint depthStep,
        ref float b,
        ref float c,
        int depth,
        nint columns
    )
        where TVector : struct
        where TLanes : ILanes<TVector>
    {
        TVector c00 = default;
        TVector c01 = default;
        TVector c02 = default;
        TVector c10 = default;
        TVector c11 = default;
        TVector c12 = default;
        TVector c20 = default;
        TVector c21 = default;
        TVector c22 = default;
        TVector c30 = default;
        TVector c31 = default;
        TVector c32 = default;
        for (nint p = 0, atA = 0, atB = 0; p < depth; p++, atA += depthStep, atB += columns)
        {
            ref var row = ref Unsafe.Add(ref b, atB);
            ref var column = ref Unsafe.Add(ref a, atA);
            var b0 = TLanes.Load(ref row, 0);
            var b1 = TLanes.Load(ref row, 1);
            var b2 = TLanes.Load(ref row, 2);
            var x = TLanes.Repeat(column);
            c00 = TLanes.MultiplyAdd(x, b0, c00);
            c01 = TLanes.MultiplyAdd(x, b1, c01);
            c02 = TLanes.MultiplyAdd(x, b2, c02);
            x = TLanes.Repeat(Unsafe.Add(ref column, rowStep));
            c10 = TLanes.MultiplyAdd(x, b0, c10);
            c11 = TLanes.MultiplyAdd(x, b1, c11);
            c12 = TLanes.MultiplyAdd(x, b2, c12);
            x = TLanes.Repeat(Unsafe.Add(ref column, 2 * rowStep));
            c20 = TLanes.MultiplyAdd(x, b0, c20);
            c21 = TLanes.MultiplyAdd(x, b1, c21);
            c22 = TLanes.MultiplyAdd(x, b2, c22);
            x = TLanes.Repeat(Unsafe.Add(ref column, 3 * rowStep));
            c30 = TLanes.MultiplyAdd(x, b0, c30);
            c31 = TLanes.MultiplyAdd(x, b1, c31);
            c32 = TLanes.MultiplyAdd(x, b2, c32);
        }

        TLanes.Store(ref c, c00, c01, c02);
        TLanes.Store(ref Unsafe.Add(ref c, columns), c10, c11, c12);
        TLanes.Store(ref Unsafe.Add(ref c, 2 * columns), c20, c21, c22);
        TLanes.Store(ref Unsafe.Add(ref c, 3 * columns), c30, c31, c32);
    }
}
