using System.Runtime.CompilerServices;

namespace SoftSensor.Kriging.LinearAlgebra;

/// <summary>One double, for the ends of loops and for processors without vectors.</summary>
internal readonly struct Scalar(double value) : ISimd<Scalar>
{
    public readonly double Value = value;

    public static int Count => 1;

    public static Scalar Zero => default;

    private long Bits => BitConverter.DoubleToInt64Bits(Value);

    public static Scalar operator +(Scalar a, Scalar b) => new(a.Value + b.Value);

    public static Scalar operator -(Scalar a, Scalar b) => new(a.Value - b.Value);

    public static Scalar operator *(Scalar a, Scalar b) => new(a.Value * b.Value);

    public static Scalar operator /(Scalar a, Scalar b) => new(a.Value / b.Value);

    public static Scalar operator -(Scalar a) => new(-a.Value);

    public static Scalar operator &(Scalar a, Scalar b) => FromBits(a.Bits & b.Bits);

    public static Scalar Create(double value) => new(value);

    [MethodImpl(Simd.Inline)]
    public static Scalar Load(ref readonly double source, nint offset = 0) => new(Unsafe.Add(ref Unsafe.AsRef(in source), offset));

    [MethodImpl(Simd.Inline)]
    public static Scalar MultiplyAdd(Scalar a, Scalar b, Scalar c) => new(double.MultiplyAddEstimate(a.Value, b.Value, c.Value));

    public static Scalar Abs(Scalar a) => new(Math.Abs(a.Value));

    public static Scalar Sqrt(Scalar a) => new(Math.Sqrt(a.Value));

    [MethodImpl(Simd.Inline)]
    public static Scalar Min(Scalar a, Scalar b) => a.Value < b.Value ? a : b;

    [MethodImpl(Simd.Inline)]
    public static Scalar Max(Scalar a, Scalar b) => a.Value > b.Value ? a : b;

    [MethodImpl(Simd.Inline)]
    public static Scalar IfLess(Scalar a, Scalar b, Scalar then, Scalar otherwise) => a.Value < b.Value ? then : otherwise;

    public static double Sum(Scalar a) => a.Value;

    public static Scalar AddBits(Scalar a, Scalar b) => FromBits(a.Bits + b.Bits);

    public static Scalar LowBitsToExponent(Scalar a) => FromBits(a.Bits << 52);

    public static Scalar ExponentToLowBits(Scalar a) => FromBits(a.Bits >>> 52);

    [MethodImpl(Simd.Inline)]
    public static Scalar LoadSingles(ref readonly float source, nint offset) =>
        new(Unsafe.Add(ref Unsafe.AsRef(in source), offset));

    [MethodImpl(Simd.Inline)]
    public void StoreSingles(ref float destination, nint offset) => Unsafe.Add(ref destination, offset) = (float)Value;

    [MethodImpl(Simd.Inline)]
    public void Store(ref double destination, nint offset = 0) => Unsafe.Add(ref destination, offset) = Value;

    private static Scalar FromBits(long bits) => new(BitConverter.Int64BitsToDouble(bits));
}
