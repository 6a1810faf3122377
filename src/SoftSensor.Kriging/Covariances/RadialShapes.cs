using System.Runtime.CompilerServices;
using SoftSensor.Kriging.LinearAlgebra;
using static SoftSensor.Kriging.TermLoops;

namespace SoftSensor.Kriging;

/// <summary>The formula of a <see cref="CovarianceFamily"/> that depends on the scaled distance r alone.</summary>
internal interface IRadialShape
{
    /// <summary>
    /// The value k at r² = <paramref name="squared"/>, and the slope -k'(r) / r. Times an input's squared scaled difference,
    /// the slope is the derivative by the logarithm of that input's length scale.
    /// </summary>
    static abstract TVector At<TVector>(TVector squared, double exponent, out TVector slope)
        where TVector : struct, ISimd<TVector>;
}

internal readonly struct NuggetShape : IRadialShape
{
    [MethodImpl(Simd.Inline)]
    public static TVector At<TVector>(TVector squared, double exponent, out TVector slope)
        where TVector : struct, ISimd<TVector>
    {
        slope = TVector.Zero;
        return TVector.IfLess(TVector.Zero, squared, TVector.Zero, TVector.Create(1));
    }
}

internal readonly struct SphericalShape : IRadialShape
{
    [MethodImpl(Simd.Inline)]
    public static TVector At<TVector>(TVector squared, double exponent, out TVector slope)
        where TVector : struct, ISimd<TVector>
    {
        TVector one = TVector.Create(1), r = TVector.Min(TVector.Sqrt(squared), one), rest = one - r;
        slope = WherePositive(r, TVector.Create(1.5) * rest * (one + r) / r);
        return rest * rest * TVector.MultiplyAdd(TVector.Create(0.5), r, one);
    }
}

internal readonly struct ExponentialShape : IRadialShape
{
    [MethodImpl(Simd.Inline)]
    public static TVector At<TVector>(TVector squared, double exponent, out TVector slope)
        where TVector : struct, ISimd<TVector>
    {
        TVector r = TVector.Sqrt(squared), value = Decay(r);
        slope = WherePositive(r, value / r);
        return value;
    }
}

internal readonly struct GaussianShape : IRadialShape
{
    [MethodImpl(Simd.Inline)]
    public static TVector At<TVector>(TVector squared, double exponent, out TVector slope)
        where TVector : struct, ISimd<TVector>
    {
        TVector value = Decay(squared);
        slope = value + value;
        return value;
    }
}

internal readonly struct SquaredExponentialShape : IRadialShape
{
    [MethodImpl(Simd.Inline)]
    public static TVector At<TVector>(TVector squared, double exponent, out TVector slope)
        where TVector : struct, ISimd<TVector>
    {
        slope = Decay(TVector.Create(0.5) * squared);
        return slope;
    }
}

internal readonly struct Matern32Shape : IRadialShape
{
    [MethodImpl(Simd.Inline)]
    public static TVector At<TVector>(TVector squared, double exponent, out TVector slope)
        where TVector : struct, ISimd<TVector>
    {
        TVector s = TVector.Sqrt(TVector.Create(3) * squared), decay = Decay(s);
        slope = TVector.Create(3) * decay;
        return TVector.MultiplyAdd(s, decay, decay);
    }
}

internal readonly struct Matern52Shape : IRadialShape
{
    [MethodImpl(Simd.Inline)]
    public static TVector At<TVector>(TVector squared, double exponent, out TVector slope)
        where TVector : struct, ISimd<TVector>
    {
        TVector s = TVector.Sqrt(TVector.Create(5) * squared), decay = Decay(s), linear = TVector.Create(1) + s;
        slope = TVector.Create(5.0 / 3) * linear * decay;
        return TVector.MultiplyAdd(TVector.Create(5.0 / 3), squared, linear) * decay;
    }
}

internal readonly struct LinearShape : IRadialShape
{
    [MethodImpl(Simd.Inline)]
    public static TVector At<TVector>(TVector squared, double exponent, out TVector slope)
        where TVector : struct, ISimd<TVector>
    {
        TVector r = TVector.Sqrt(squared);
        slope = WherePositive(r, TVector.Create(1) / r);
        return -r;
    }
}

internal readonly struct PowerShape : IRadialShape
{
    [MethodImpl(Simd.Inline)]
    public static TVector At<TVector>(TVector squared, double exponent, out TVector slope)
        where TVector : struct, ISimd<TVector>
    {
        TVector power = WherePositive(squared, SimdMath.Pow(squared, TVector.Create(exponent / 2)));
        slope = WherePositive(squared, TVector.Create(exponent) * power / squared);
        return -power;
    }
}

internal readonly struct CubicShape : IRadialShape
{
    [MethodImpl(Simd.Inline)]
    public static TVector At<TVector>(TVector squared, double exponent, out TVector slope)
        where TVector : struct, ISimd<TVector>
    {
        TVector r = TVector.Sqrt(squared);
        slope = TVector.Create(-3) * r;
        return r * squared;
    }
}

internal readonly struct QuinticShape : IRadialShape
{
    [MethodImpl(Simd.Inline)]
    public static TVector At<TVector>(TVector squared, double exponent, out TVector slope)
        where TVector : struct, ISimd<TVector>
    {
        TVector cube = TVector.Sqrt(squared) * squared;
        slope = TVector.Create(5) * cube;
        return -cube * squared;
    }
}

/// <summary>
/// The generalised exponential with every exponent fixed at 1, which needs no powers. Its loops sum absolute differences
/// where the other shapes' sum squares.
/// </summary>
internal readonly struct CityBlockShape : IRadialShape
{
    [MethodImpl(Simd.Inline)]
    public static TVector At<TVector>(TVector squared, double exponent, out TVector slope)
        where TVector : struct, ISimd<TVector> => slope = Decay(squared);
}
