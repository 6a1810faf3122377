using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace SoftSensor.Kriging.LinearAlgebra;

/// <summary>Eight doubles, for AVX-512.</summary>
internal readonly struct Wide(Vector512<double> lanes) : ISimd<Wide>
{
    public readonly Vector512<double> Lanes = lanes;

    public static int Count => Vector512<double>.Count;

    public static Wide Zero => new(Vector512<double>.Zero);

    public static Wide operator +(Wide a, Wide b) => new(a.Lanes + b.Lanes);

    public static Wide operator -(Wide a, Wide b) => new(a.Lanes - b.Lanes);

    public static Wide operator *(Wide a, Wide b) => new(a.Lanes * b.Lanes);

    public static Wide operator /(Wide a, Wide b) => new(a.Lanes / b.Lanes);

    public static Wide operator -(Wide a) => new(-a.Lanes);

    public static Wide operator &(Wide a, Wide b) => new(a.Lanes & b.Lanes);

    public static Wide Create(double value) => new(Vector512.Create(value));

    [MethodImpl(Simd.Inline)]
    public static Wide Load(ref readonly double source, nint offset = 0) => new(Vector512.LoadUnsafe(in source, (nuint)offset));

    [MethodImpl(Simd.Inline)]
    public static Wide MultiplyAdd(Wide a, Wide b, Wide c) => new(Vector512.MultiplyAddEstimate(a.Lanes, b.Lanes, c.Lanes));

    public static Wide Abs(Wide a) => new(Vector512.Abs(a.Lanes));

    public static Wide Sqrt(Wide a) => new(Vector512.Sqrt(a.Lanes));

    [MethodImpl(Simd.Inline)]
    public static Wide Min(Wide a, Wide b) => new(Vector512.MinNative(a.Lanes, b.Lanes));

    [MethodImpl(Simd.Inline)]
    public static Wide Max(Wide a, Wide b) => new(Vector512.MaxNative(a.Lanes, b.Lanes));

    [MethodImpl(Simd.Inline)]
    public static Wide IfLess(Wide a, Wide b, Wide then, Wide otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.LessThan<double>(a.Lanes, b.Lanes), then.Lanes, otherwise.Lanes));

    public static double Sum(Wide a) => Vector512.Sum(a.Lanes);

    [MethodImpl(Simd.Inline)]
    public static Wide AddBits(Wide a, Wide b) => new((a.Lanes.As<double, long>() + b.Lanes.As<double, long>()).As<long, double>());

    [MethodImpl(Simd.Inline)]
    public static Wide LowBitsToExponent(Wide a) => new(a.Lanes << 52);

    [MethodImpl(Simd.Inline)]
    public static Wide ExponentToLowBits(Wide a) => new(a.Lanes >>> 52);

    [MethodImpl(Simd.Inline)]
    public static Wide LoadSingles(ref readonly float source, nint offset) =>
        new(Vector512.WidenLower(Vector256.LoadUnsafe(in source, (nuint)offset).ToVector512Unsafe()));

    [MethodImpl(Simd.Inline)]
    public void StoreSingles(ref float destination, nint offset) => Avx512F.ConvertToVector256Single(Lanes).StoreUnsafe(ref destination, (nuint)offset);

    [MethodImpl(Simd.Inline)]
    public void Store(ref double destination, nint offset = 0) => Lanes.StoreUnsafe(ref destination, (nuint)offset);
}
