using System.Numerics;
using System.Runtime.CompilerServices;

namespace SoftSensor.Kriging.LinearAlgebra;

/// <summary>The runtime's own width: four doubles with AVX2, and two with SSE or on Arm64.</summary>
internal readonly struct Natural(Vector<double> lanes) : ISimd<Natural>
{
    public readonly Vector<double> Lanes = lanes;

    public static int Count => Vector<double>.Count;

    public static Natural Zero => new(Vector<double>.Zero);

    public static Natural operator +(Natural a, Natural b) => new(a.Lanes + b.Lanes);

    public static Natural operator -(Natural a, Natural b) => new(a.Lanes - b.Lanes);

    public static Natural operator *(Natural a, Natural b) => new(a.Lanes * b.Lanes);

    public static Natural operator /(Natural a, Natural b) => new(a.Lanes / b.Lanes);

    public static Natural operator -(Natural a) => new(-a.Lanes);

    public static Natural operator &(Natural a, Natural b) => new(a.Lanes & b.Lanes);

    public static Natural Create(double value) => new(Vector.Create(value));

    [MethodImpl(Simd.Inline)]
    public static Natural Load(ref readonly double source, nint offset = 0) => new(Vector.LoadUnsafe(in source, (nuint)offset));

    [MethodImpl(Simd.Inline)]
    public static Natural MultiplyAdd(Natural a, Natural b, Natural c) => new(Vector.MultiplyAddEstimate(a.Lanes, b.Lanes, c.Lanes));

    public static Natural Abs(Natural a) => new(Vector.Abs(a.Lanes));

    public static Natural Sqrt(Natural a) => new(Vector.SquareRoot(a.Lanes));

    [MethodImpl(Simd.Inline)]
    public static Natural Min(Natural a, Natural b) => new(Vector.MinNative(a.Lanes, b.Lanes));

    [MethodImpl(Simd.Inline)]
    public static Natural Max(Natural a, Natural b) => new(Vector.MaxNative(a.Lanes, b.Lanes));

    [MethodImpl(Simd.Inline)]
    public static Natural IfLess(Natural a, Natural b, Natural then, Natural otherwise) =>
        new(Vector.ConditionalSelect(Vector.LessThan<double>(a.Lanes, b.Lanes), then.Lanes, otherwise.Lanes));

    public static double Sum(Natural a) => Vector.Sum(a.Lanes);

    [MethodImpl(Simd.Inline)]
    public static Natural AddBits(Natural a, Natural b) => new((a.Lanes.As<double, long>() + b.Lanes.As<double, long>()).As<long, double>());

    [MethodImpl(Simd.Inline)]
    public static Natural LowBitsToExponent(Natural a) => new(a.Lanes << 52);

    [MethodImpl(Simd.Inline)]
    public static Natural ExponentToLowBits(Natural a) => new(a.Lanes >>> 52);

    [MethodImpl(Simd.Inline)]
    public static Natural LoadSingles(ref readonly float source, nint offset) =>
        new(Vector.WidenLower(Vector.LoadUnsafe(in source, (nuint)offset)));

    [MethodImpl(Simd.Inline)]
    public void StoreSingles(ref float destination, nint offset) => Vector.Narrow(Lanes, Lanes).StoreUnsafe(ref destination, (nuint)offset);

    [MethodImpl(Simd.Inline)]
    public void Store(ref double destination, nint offset = 0) => Lanes.StoreUnsafe(ref destination, (nuint)offset);
}
