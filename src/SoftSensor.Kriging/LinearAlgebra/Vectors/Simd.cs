using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SoftSensor.Kriging.LinearAlgebra;

/// <summary>A loop written once for every vector width. Its fields are its arguments and results.</summary>
internal interface ISimdLoop
{
    void Run<TVector>()
        where TVector : struct, ISimd<TVector>;
}

/// <summary>The same in singles.</summary>
internal interface ISingleLoop
{
    void Run<TVector>()
        where TVector : struct, ISimdSingle<TVector>;
}

/// <summary>Chooses the vector width.</summary>
internal static class Simd
{
    /// <summary>The doubles in the widest vector, which is also one cache line.</summary>
    public const int MaxCount = 8;

    public const int MaxSingles = 2 * MaxCount;

    /// <summary>The doubles that one pass hands to the next on the stack: whole groups of vectors, which stay in the cache.</summary>
    public const int StretchLength = 512;

    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>For inner loops: compiled once, fully optimised, since unoptimised vector code is thirty times slower.</summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    /// <summary>The doubles in the vector that <see cref="Run"/> picks.</summary>
    public static int Count => Vector512.IsHardwareAccelerated ? Simd512.Count : Vector.IsHardwareAccelerated ? SimdVector.Count : 1;

    /// <summary>Rounds a length up to whole vectors of any width.</summary>
    public static int Pad(int length) => RoundUp(length, MaxCount);

    public static int RoundUp(int length, int multiple) => (length + multiple - 1) / multiple * multiple;

    /// <summary>Runs the loop at the widest width that the processor has.</summary>
    [MethodImpl(Inline)]
    public static void Run<TLoop>(ref TLoop loop)
        where TLoop : ISimdLoop, allows ref struct
    {
        if (Vector512.IsHardwareAccelerated)
        {
            loop.Run<Simd512>();
        }
        else if (Vector.IsHardwareAccelerated)
        {
            loop.Run<SimdVector>();
        }
        else
        {
            loop.Run<SimdScalar>();
        }
    }

    /// <inheritdoc cref="Run"/>
    [MethodImpl(Inline)]
    public static void RunInSingles<TLoop>(ref TLoop loop)
        where TLoop : ISingleLoop, allows ref struct
    {
        if (Vector512.IsHardwareAccelerated)
        {
            loop.Run<Simd512Single>();
        }
        else if (Vector.IsHardwareAccelerated)
        {
            loop.Run<SimdVectorSingle>();
        }
        else
        {
            loop.Run<SimdScalarSingle>();
        }
    }
}
