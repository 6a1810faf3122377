using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace SoftSensor.Kriging.LinearAlgebra;

/// <summary>The singles that fill a <see cref="Wide"/>.</summary>
internal readonly struct WideSingles(Vector512<float> lanes) : ILanes<WideSingles, float>
{
    private readonly Vector512<float> lanes = lanes;

    public static int Count => Vector512<float>.Count;

    public static WideSingles Zero => new(Vector512<float>.Zero);

    public static WideSingles operator +(WideSingles a, WideSingles b) => new(a.lanes + b.lanes);

    public static WideSingles Create(float value) => new(Vector512.Create(value));

    [MethodImpl(Simd.Inline)]
    public static WideSingles Load(ref readonly float source, nint offset = 0) => new(Vector512.LoadUnsafe(in source, (nuint)offset));

    [MethodImpl(Simd.Inline)]
    public static WideSingles MultiplyAdd(WideSingles a, WideSingles b, WideSingles c) => new(Vector512.MultiplyAddEstimate(a.lanes, b.lanes, c.lanes));

    [MethodImpl(Simd.Inline)]
    public void Store(ref float destination, nint offset = 0) => lanes.StoreUnsafe(ref destination, (nuint)offset);
}

/// <summary>The singles that fill a <see cref="Natural"/>.</summary>
internal readonly struct NaturalSingles(Vector<float> lanes) : ILanes<NaturalSingles, float>
{
    private readonly Vector<float> lanes = lanes;

    public static int Count => Vector<float>.Count;

    public static NaturalSingles Zero => new(Vector<float>.Zero);

    public static NaturalSingles operator +(NaturalSingles a, NaturalSingles b) => new(a.lanes + b.lanes);

    public static NaturalSingles Create(float value) => new(Vector.Create(value));

    [MethodImpl(Simd.Inline)]
    public static NaturalSingles Load(ref readonly float source, nint offset = 0) => new(Vector.LoadUnsafe(in source, (nuint)offset));

    /// <summary>A processor without the fused instruction goes through doubles, so that it rounds as the others do.</summary>
    [MethodImpl(Simd.Inline)]
    public static NaturalSingles MultiplyAdd(NaturalSingles a, NaturalSingles b, NaturalSingles c) => new(!Fma.IsSupported && !AdvSimd.IsSupported
        ? Vector.Narrow(
            (Vector.WidenLower(a.lanes) * Vector.WidenLower(b.lanes)) + Vector.WidenLower(c.lanes),
            (Vector.WidenUpper(a.lanes) * Vector.WidenUpper(b.lanes)) + Vector.WidenUpper(c.lanes))
        : Vector.MultiplyAddEstimate(a.lanes, b.lanes, c.lanes));

    [MethodImpl(Simd.Inline)]
    public void Store(ref float destination, nint offset = 0) => lanes.StoreUnsafe(ref destination, (nuint)offset);
}

/// <summary>One single.</summary>
internal readonly struct ScalarSingle(float value) : ILanes<ScalarSingle, float>
{
    private readonly float value = value;

    public static int Count => 1;

    public static ScalarSingle Zero => default;

    public static ScalarSingle operator +(ScalarSingle a, ScalarSingle b) => new(a.value + b.value);

    public static ScalarSingle Create(float value) => new(value);

    [MethodImpl(Simd.Inline)]
    public static ScalarSingle Load(ref readonly float source, nint offset = 0) => new(Unsafe.Add(ref Unsafe.AsRef(in source), offset));

    /// <summary>Rounded once, as a fused instruction would, so that this width gives the same intervals as the others.</summary>
    [MethodImpl(Simd.Inline)]
    public static ScalarSingle MultiplyAdd(ScalarSingle a, ScalarSingle b, ScalarSingle c) => new((float)(((double)a.value * b.value) + c.value));

    [MethodImpl(Simd.Inline)]
    public void Store(ref float destination, nint offset = 0) => Unsafe.Add(ref destination, offset) = value;
}
