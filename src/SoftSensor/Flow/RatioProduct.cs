using System.Numerics;
using System.Runtime.CompilerServices;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Flow;

/// <summary>
/// The probes' ratios times the precision and the moments, which is most of a reading's arithmetic. A group of vectors of
/// columns shares each broadcast, and two sets of sums hide the latency.
/// </summary>
internal static class RatioProduct
{
    // For 16 probes and four moments, these groups leave the least padding.
    private const int WideGroup = 3, NarrowGroup = 5;

    /// <summary>Room for the precision and the moments, in whole groups of vectors with so many lanes.</summary>
    [MethodImpl(Simd.Inline)]
    public static int Columns(int width, int lanes) => Simd.Pad(Simd.RoundUp(width + FlowWeights.MomentCount, Group(lanes) * lanes));

    [MethodImpl(Simd.Inline)]
    public static void Multiply<T>(ref double ratios, ref double products, ref double result, nint n)
        where T : struct, ISimd<T>
    {
        nint stride = Columns((int)n, T.Count);
        for (nint column = 0; column < n + FlowWeights.MomentCount; column += Group(T.Count) * T.Count)
        {
            T a0 = T.Zero, b0 = a0, c0 = a0, d0 = a0, e0 = a0, a1 = a0, b1 = a0, c1 = a0, d1 = a0, e1 = a0;
            ref double cell = ref Unsafe.Add(ref products, column);
            for (nint row = 0; row < n; row += 2, cell = ref Unsafe.Add(ref cell, 2 * stride))
            {
                AddRow(T.Create(Unsafe.Add(ref ratios, row)), ref cell, 0, ref a0, ref b0, ref c0, ref d0, ref e0);
                AddRow(T.Create(Unsafe.Add(ref ratios, row + 1)), ref cell, stride, ref a1, ref b1, ref c1, ref d1, ref e1);
            }

            (a0 + a1).Store(ref result, column);
            (b0 + b1).Store(ref result, column + T.Count);
            (c0 + c1).Store(ref result, column + (2 * T.Count));
            if (Group(T.Count) == NarrowGroup)
            {
                (d0 + d1).Store(ref result, column + (3 * T.Count));
                (e0 + e1).Store(ref result, column + (4 * T.Count));
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static int Group(int lanes) => lanes is 1 or Simd.MaxCount ? WideGroup : NarrowGroup;

    [MethodImpl(Simd.Inline)]
    private static void AddRow<T>(T ratio, ref double cell, nint at, ref T a, ref T b, ref T c, ref T d, ref T e)
        where T : struct, ISimd<T>
    {
        T.AddProduct(ref a, ratio, in cell, at);
        T.AddProduct(ref b, ratio, in cell, at + T.Count);
        T.AddProduct(ref c, ratio, in cell, at + (2 * T.Count));
        if (Group(T.Count) == NarrowGroup)
        {
            T.AddProduct(ref d, ratio, in cell, at + (3 * T.Count));
            T.AddProduct(ref e, ratio, in cell, at + (4 * T.Count));
        }
    }
}
