using System.Numerics;
using System.Runtime.CompilerServices;
using static SoftSensor.Kriging.TermLoops;

namespace SoftSensor.Kriging;

/// <summary>The formula of a <see cref="CovarianceFamily"/> that depends on the scaled distance r alone.</summary>
internal interface IRadialShape
{
    /// <summary>
    /// The value k at r² = <paramref name="squared"/>, and the slope -k'(r) / r. Times an input's squared scaled difference,
    /// the slope is the derivative by the logarithm of that input's length scale.
    /// </summary>
    static abstract Vector<double> At(Vector<double> squared, double exponent, out Vector<double> slope);
}

internal readonly struct NuggetShape : IRadialShape
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> At(Vector<double> squared, double exponent, out Vector<double> slope)
    {
        slope = default;
        return Vector<double>.One - WherePositive(squared, Vector<double>.One);
    }
}

internal readonly struct SphericalShape : IRadialShape
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> At(Vector<double> squared, double exponent, out Vector<double> slope)
    {
        Vector<double> r = Vector.MinNative(Vector.SquareRoot(squared), Vector<double>.One), rest = Vector<double>.One - r;
        slope = WherePositive(r, 1.5 * rest * (Vector<double>.One + r) / r);
        return rest * rest * (Vector<double>.One + (0.5 * r));
    }
}

internal readonly struct ExponentialShape : IRadialShape
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> At(Vector<double> squared, double exponent, out Vector<double> slope)
    {
        Vector<double> r = Vector.SquareRoot(squared), value = Decay(r);
        slope = WherePositive(r, value / r);
        return value;
    }
}

internal readonly struct GaussianShape : IRadialShape
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> At(Vector<double> squared, double exponent, out Vector<double> slope)
    {
        Vector<double> value = Decay(squared);
        slope = 2 * value;
        return value;
    }
}

internal readonly struct SquaredExponentialShape : IRadialShape
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> At(Vector<double> squared, double exponent, out Vector<double> slope)
    {
        slope = Decay(0.5 * squared);
        return slope;
    }
}

internal readonly struct Matern32Shape : IRadialShape
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> At(Vector<double> squared, double exponent, out Vector<double> slope)
    {
        Vector<double> s = Vector.SquareRoot(3 * squared), decay = Decay(s);
        slope = 3 * decay;
        return (Vector<double>.One + s) * decay;
    }
}

internal readonly struct Matern52Shape : IRadialShape
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> At(Vector<double> squared, double exponent, out Vector<double> slope)
    {
        Vector<double> s = Vector.SquareRoot(5 * squared), decay = Decay(s), linear = Vector<double>.One + s;
        slope = 5.0 / 3 * linear * decay;
        return (linear + (5.0 / 3 * squared)) * decay;
    }
}

internal readonly struct LinearShape : IRadialShape
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> At(Vector<double> squared, double exponent, out Vector<double> slope)
    {
        Vector<double> r = Vector.SquareRoot(squared);
        slope = WherePositive(r, Vector<double>.One / r);
        return -r;
    }
}

internal readonly struct PowerShape : IRadialShape
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> At(Vector<double> squared, double exponent, out Vector<double> slope)
    {
        Vector<double> power = WherePositive(squared, Decay(-0.5 * exponent * Log(squared)));
        slope = WherePositive(squared, exponent * power / squared);
        return -power;
    }
}

internal readonly struct CubicShape : IRadialShape
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> At(Vector<double> squared, double exponent, out Vector<double> slope)
    {
        Vector<double> r = Vector.SquareRoot(squared);
        slope = -3 * r;
        return r * squared;
    }
}

internal readonly struct QuinticShape : IRadialShape
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> At(Vector<double> squared, double exponent, out Vector<double> slope)
    {
        Vector<double> cube = Vector.SquareRoot(squared) * squared;
        slope = 5 * cube;
        return -cube * squared;
    }
}
