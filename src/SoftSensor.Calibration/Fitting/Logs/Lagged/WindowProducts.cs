using System.Runtime.CompilerServices;
using SoftSensor.Kriging;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Calibration.Fitting.Logs.Lagged;

/// <summary>The loops that training spends its time in. A signal is a row of singles, one for each step of a window.</summary>
internal static class WindowProducts
{
    private const int Length = LaggedLog.Window;

    /// <summary>
    /// Makes each result a weighted sum of the signals. The strides lead from one result's and one signal's weight to the next.
    /// </summary>
    public static void Multiply(
        float[] weights, int resultStride, int signalStride, int resultCount, AlignedArray<float> signals, int signalCount,
        AlignedArray<float> results)
    {
        Block.Require(signals.Length >= signalCount * Length && results.Length >= resultCount * Length);
        var loop = new MultiplyLoop(weights, resultStride, signalStride, resultCount, signals, signalCount, results);
        Simd.RunInSingles(ref loop);
    }

    /// <summary>Adds the dot product of each left signal with each right one to a matrix. The left ones come in fours.</summary>
    public static void Correlate(AlignedArray<float> left, int leftCount, AlignedArray<float> right, int rightCount, float[] sums)
    {
        Block.Require(leftCount % 4 == 0 && left.Length >= leftCount * Length && right.Length >= rightCount * Length);
        var loop = new CorrelateLoop(left, leftCount, right, rightCount, sums);
        Simd.RunInSingles(ref loop);
    }

    /// <summary>Turns squared distances into Matérn 3/2 correlations, and gives their slopes.</summary>
    public static void Correlations(AlignedArray<float> squares, AlignedArray<float> slopes)
    {
        Block.Require(squares.Length == slopes.Length && squares.Length % Length == 0);
        var loop = new MaternLoop(squares, slopes);
        Simd.RunInSingles(ref loop);
    }

    private readonly struct MultiplyLoop(
        float[] weights, int resultStride, int signalStride, int resultCount,
        AlignedArray<float> signals, int signalCount, AlignedArray<float> results) : ISingleLoop
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : struct, ISimdSingle<T>
        {
            ref float source = ref signals[0];
            for (int at = 0; at < Length; at += 4 * T.Count)
            {
                for (int first = 0; first < resultCount; first += 2)
                {
                    int second = Math.Min(first + 1, resultCount - 1);
                    T a = T.Zero, b = a, c = a, d = a, e = a, f = a, g = a, h = a;
                    (int upper, int lower, nint from) = (first * resultStride, second * resultStride, at);
                    for (int left = signalCount; left > 0; left--, upper += signalStride, lower += signalStride, from += Length)
                    {
                        T x = T.Broadcast(weights[upper]), y = T.Broadcast(weights[lower]);
                        Add(x, y, T.Load(in source, from), ref a, ref e);
                        Add(x, y, T.Load(in source, from + T.Count), ref b, ref f);
                        Add(x, y, T.Load(in source, from + (2 * T.Count)), ref c, ref g);
                        Add(x, y, T.Load(in source, from + (3 * T.Count)), ref d, ref h);
                    }

                    Store(ref results[(first * Length) + at], a, b, c, d);
                    Store(ref results[(second * Length) + at], e, f, g, h);
                }
            }
        }

        [MethodImpl(Simd.Inline)]
        private static void Store<T>(ref float target, T a, T b, T c, T d)
            where T : struct, ISimdSingle<T>
        {
            a.Store(ref target);
            b.Store(ref target, T.Count);
            c.Store(ref target, 2 * T.Count);
            d.Store(ref target, 3 * T.Count);
        }
    }

    private readonly struct CorrelateLoop(AlignedArray<float> left, int leftCount, AlignedArray<float> right, int rightCount, float[] sums)
        : ISingleLoop
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : struct, ISimdSingle<T>
        {
            for (int first = 0; first < rightCount; first += 2)
            {
                int second = Math.Min(first + 1, rightCount - 1);
                ref float upper = ref right[first * Length], lower = ref right[second * Length];
                for (int row = 0; row < leftCount; row += 4)
                {
                    ref float rows = ref left[row * Length];
                    T a = T.Zero, b = a, c = a, d = a, e = a, f = a, g = a, h = a;
                    for (nint at = 0; at < Length; at += T.Count)
                    {
                        T x = T.Load(in upper, at), y = T.Load(in lower, at);
                        Add(x, y, T.Load(in rows, at), ref a, ref e);
                        Add(x, y, T.Load(in rows, at + Length), ref b, ref f);
                        Add(x, y, T.Load(in rows, at + (2 * Length)), ref c, ref g);
                        Add(x, y, T.Load(in rows, at + (3 * Length)), ref d, ref h);
                    }

                    AddSums((row * rightCount) + first, a, b, c, d);
                    if (second > first)
                    {
                        AddSums((row * rightCount) + second, e, f, g, h);
                    }
                }
            }
        }

        [MethodImpl(Simd.Inline)]
        private void AddSums<T>(int at, T a, T b, T c, T d)
            where T : struct, ISimdSingle<T>
        {
            sums[at] += (float)T.Sum(a);
            sums[at + rightCount] += (float)T.Sum(b);
            sums[at + (2 * rightCount)] += (float)T.Sum(c);
            sums[at + (3 * rightCount)] += (float)T.Sum(d);
        }
    }

    private readonly struct MaternLoop(AlignedArray<float> squares, AlignedArray<float> slopes) : ISingleLoop
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : struct, ISimdSingle<T>
        {
            for (int at = 0; at < squares.Length; at += T.Count)
            {
                Matern32Shape.At(T.Sqrt(T.Max(T.Load(in squares[at]), T.Zero)), 0, out T slope).Store(ref squares[at]);
                slope.Store(ref slopes[at]);
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Add<T>(T x, T y, T signal, ref T upper, ref T lower)
        where T : struct, ISimdSingle<T>
    {
        T.AddProduct(ref upper, x, signal);
        T.AddProduct(ref lower, y, signal);
    }
}
