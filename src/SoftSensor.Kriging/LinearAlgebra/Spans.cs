using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SoftSensor.Kriging.LinearAlgebra;

/// <summary>
/// The two loops that solves spend their time in. TensorPrimitives has both, but starts them unoptimised and takes tens of
/// milliseconds to compile, which a short command never earns back.
/// </summary>
internal static class Spans
{
    /// <summary>The dot product of <paramref name="x"/> with the start of <paramref name="y"/>.</summary>
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        var loop = new DotLoop(x, y[..x.Length]);
        Simd.Run(ref loop);
        return loop.Result;
    }

    /// <summary>Adds scale * x to the start of <paramref name="y"/>.</summary>
    public static void AddScaled(ReadOnlySpan<double> x, double scale, Span<double> y)
    {
        var loop = new AddScaledLoop(x, scale, y[..x.Length]);
        Simd.Run(ref loop);
    }

    private ref struct DotLoop(ReadOnlySpan<double> x, ReadOnlySpan<double> y) : ISimdLoop
    {
        public double Result;
        private readonly ReadOnlySpan<double> x = x, y = y;

        [MethodImpl(Simd.Hot)]
        public void Run<TVector>()
            where TVector : struct, ISimd<TVector>
        {
            ref double a = ref MemoryMarshal.GetReference(x), b = ref MemoryMarshal.GetReference(y);
            TVector even = TVector.Zero, odd = TVector.Zero;
            int i = 0;
            for (; i + (2 * TVector.Count) <= x.Length; i += 2 * TVector.Count)
            {
                even = TVector.MultiplyAdd(TVector.Load(in a, i), TVector.Load(in b, i), even);
                odd = TVector.MultiplyAdd(TVector.Load(in a, i + TVector.Count), TVector.Load(in b, i + TVector.Count), odd);
            }

            double sum = TVector.Sum(even + odd);
            for (; i < x.Length; i++)
            {
                sum += x[i] * y[i];
            }

            Result = sum;
        }
    }

    private readonly ref struct AddScaledLoop(ReadOnlySpan<double> x, double scale, Span<double> y) : ISimdLoop
    {
        private readonly ReadOnlySpan<double> x = x;
        private readonly Span<double> y = y;

        [MethodImpl(Simd.Hot)]
        public void Run<TVector>()
            where TVector : struct, ISimd<TVector>
        {
            ref double from = ref MemoryMarshal.GetReference(x), to = ref MemoryMarshal.GetReference(y);
            TVector factor = TVector.Create(scale);
            int i = 0;
            for (; i + TVector.Count <= x.Length; i += TVector.Count)
            {
                TVector.MultiplyAdd(TVector.Load(in from, i), factor, TVector.Load(in to, i)).Store(ref to, i);
            }

            for (; i < x.Length; i++)
            {
                y[i] += scale * x[i];
            }
        }
    }
}
