using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor;

/// <summary>Reduces a vector of singles or doubles to one number by halving it. In short loops, these are much of the time.</summary>
internal static class HorizontalReduce<T>
    where T : struct, INumber<T>
{
    [MethodImpl(Simd.Inline)]
    public static T Sum<TVector>(TVector lanes)
        where TVector : struct => Count<TVector>() == 1 ? Unsafe.BitCast<TVector, T>(lanes) : Vector128.Sum(Fold(lanes, isSum: true));

    /// <summary>What NaN gives depends on the processor.</summary>
    [MethodImpl(Simd.Inline)]
    public static T Max<TVector>(TVector lanes)
        where TVector : struct
    {
        Vector128<T> few = Count<TVector>() == 1 ? Vector128.Create(Unsafe.BitCast<TVector, T>(lanes)) : Fold(lanes, isSum: false);
        T most = T.MaxNative(few[0], few[1]);
        return Vector128<T>.Count == 2 ? most : T.MaxNative(most, T.MaxNative(few[2], few[3]));
    }

    [MethodImpl(Simd.Inline)]
    private static int Count<TVector>() => Unsafe.SizeOf<TVector>() / Unsafe.SizeOf<T>();

    [MethodImpl(Simd.Inline)]
    private static Vector128<T> Fold<TVector>(TVector lanes, bool isSum)
        where TVector : struct
    {
        if (Count<TVector>() == Vector128<T>.Count)
        {
            return Unsafe.BitCast<TVector, Vector128<T>>(lanes);
        }

        Vector256<T> half = Count<TVector>() == Vector256<T>.Count
            ? Unsafe.BitCast<TVector, Vector256<T>>(lanes)
            : Halve(Unsafe.BitCast<TVector, Vector512<T>>(lanes), isSum);
        return isSum ? half.GetLower() + half.GetUpper() : Vector128.MaxNative(half.GetLower(), half.GetUpper());
    }

    [MethodImpl(Simd.Inline)]
    private static Vector256<T> Halve(Vector512<T> lanes, bool isSum) =>
        isSum ? lanes.GetLower() + lanes.GetUpper() : Vector256.MaxNative(lanes.GetLower(), lanes.GetUpper());
}
