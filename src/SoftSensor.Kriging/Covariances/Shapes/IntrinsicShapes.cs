using System.Runtime.CompilerServices;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Kriging;

/// <summary>-r.</summary>
internal readonly struct LinearShape : IShape
{
    [MethodImpl(Simd.Inline)]
    public static T At<T>(T distance, double exponent, out T slope)
        where T : struct, IArithmetic<T>
    {
        slope = SimdMath.WherePositive(distance, T.Create(1) / distance);
        return -distance;
    }
}

/// <summary>-r^q.</summary>
internal readonly struct PowerShape : IShape
{
    public static bool TakesRoot => false;

    [MethodImpl(Simd.Inline)]
    public static T At<T>(T distance, double exponent, out T slope)
        where T : struct, IArithmetic<T>
    {
        T power = SimdMath.WherePositive(distance, T.Pow(distance, T.Create(exponent / 2)));
        slope = SimdMath.WherePositive(distance, T.Create(exponent) * power / distance);
        return -power;
    }
}

/// <summary>r³.</summary>
internal readonly struct CubicShape : IShape
{
    [MethodImpl(Simd.Inline)]
    public static T At<T>(T distance, double exponent, out T slope)
        where T : struct, IArithmetic<T>
    {
        slope = T.Create(-3) * distance;
        return distance * distance * distance;
    }
}

/// <summary>-r⁵.</summary>
internal readonly struct QuinticShape : IShape
{
    [MethodImpl(Simd.Inline)]
    public static T At<T>(T distance, double exponent, out T slope)
        where T : struct, IArithmetic<T>
    {
        T squared = distance * distance, cube = distance * squared;
        slope = T.Create(5) * cube;
        return -cube * squared;
    }
}
