using System.Runtime.CompilerServices;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Kriging;

/// <summary>exp(-r).</summary>
internal readonly struct ExponentialShape : IShape
{
    public static double Stretch => SimdMath.Log2OfE;

    [MethodImpl(Simd.Inline)]
    public static T At<T>(T distance, double exponent, out T slope)
        where T : struct, IArithmetic<T>
    {
        T value = SimdMath.Decay(distance);
        slope = SimdMath.WherePositive(distance, T.Create(SimdMath.LogOf2) * value / distance);
        return value;
    }
}

/// <summary>exp(-r²).</summary>
internal readonly struct GaussianShape : IShape
{
    public static double Stretch => Math.Sqrt(SimdMath.Log2OfE);

    public static bool TakesRoot => false;

    [MethodImpl(Simd.Inline)]
    public static T At<T>(T distance, double exponent, out T slope)
        where T : struct, IArithmetic<T>
    {
        T value = SimdMath.Decay(distance);
        slope = T.Create(2 * SimdMath.LogOf2) * value;
        return value;
    }
}

/// <summary>exp(-r² / 2): the Gaussian on another scale.</summary>
internal readonly struct SquaredExponentialShape : IShape
{
    public static double Stretch => Math.Sqrt(SimdMath.Log2OfE / 2);

    public static bool TakesRoot => false;

    [MethodImpl(Simd.Inline)]
    public static T At<T>(T distance, double exponent, out T slope)
        where T : struct, IArithmetic<T> => GaussianShape.At(distance, exponent, out slope);
}

/// <summary>exp(-Σ |d|^q), given the sum. Where every q is 1 the usual loops serve; other exponents have their own.</summary>
internal readonly struct GeneralisedExponentialShape : IShape
{
    public static double Stretch => SimdMath.Log2OfE;

    public static bool TakesRoot => false;

    public static bool IsCityBlock => true;

    [MethodImpl(Simd.Inline)]
    public static T At<T>(T distance, double exponent, out T slope)
        where T : struct, IArithmetic<T>
    {
        T value = SimdMath.Decay(distance);
        slope = T.Create(SimdMath.LogOf2) * value;
        return value;
    }
}

/// <summary>(1 + √3 r) exp(-√3 r).</summary>
internal readonly struct Matern32Shape : IShape
{
    public static double Stretch => Math.Sqrt(3) * SimdMath.Log2OfE;

    [MethodImpl(Simd.Inline)]
    public static T At<T>(T distance, double exponent, out T slope)
        where T : struct, IArithmetic<T>
    {
        T r = SimdMath.LimitHalvings(distance), decay = T.Exp2InRange(-r);
        slope = T.Create(SimdMath.LogOf2 * SimdMath.LogOf2) * decay;
        return T.MultiplyAdd(r, T.Create(SimdMath.LogOf2), T.Create(1)) * decay;
    }
}

/// <summary>(1 + √5 r + 5 r² / 3) exp(-√5 r).</summary>
internal readonly struct Matern52Shape : IShape
{
    public static double Stretch => Math.Sqrt(5) * SimdMath.Log2OfE;

    [MethodImpl(Simd.Inline)]
    public static T At<T>(T distance, double exponent, out T slope)
        where T : struct, IArithmetic<T>
    {
        const double Square = SimdMath.LogOf2 * SimdMath.LogOf2 / 3;
        T r = SimdMath.LimitHalvings(distance), decay = T.Exp2InRange(-r), one = T.Create(1);
        slope = T.Create(Square) * T.MultiplyAdd(r, T.Create(SimdMath.LogOf2), one) * decay;
        return T.MultiplyAdd(T.MultiplyAdd(r, T.Create(Square), T.Create(SimdMath.LogOf2)), r, one) * decay;
    }
}
