using System.Runtime.CompilerServices;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Kriging;

/// <summary>1 at no distance, and 0 elsewhere.</summary>
internal readonly struct NuggetShape : IShape
{
    public static bool TakesRoot => false;

    [MethodImpl(Simd.Inline)]
    public static T At<T>(T distance, double exponent, out T slope)
        where T : struct, IArithmetic<T>
    {
        slope = T.Zero;
        return T.IfLess(T.Zero, distance, T.Zero, T.Create(1));
    }
}

/// <summary>1 - 1.5 r + 0.5 r³, up to r = 1.</summary>
internal readonly struct SphericalShape : IShape
{
    [MethodImpl(Simd.Inline)]
    public static T At<T>(T distance, double exponent, out T slope)
        where T : struct, IArithmetic<T>
    {
        T one = T.Create(1), r = T.Min(distance, one), rest = one - r;
        slope = SimdMath.WherePositive(r, T.Create(1.5) * rest * (one + r) / r);
        return rest * rest * T.MultiplyAdd(T.Create(0.5), r, one);
    }
}
