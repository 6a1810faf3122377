using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SoftSensor.Kriging.LinearAlgebra;
using SoftSensor.Memory.Feedback;
using static SoftSensor.Memory.Feedback.FeedbackNetwork;

namespace SoftSensor.Calibration.Fitting.Logs.Feedback;

/// <summary>Lets a network run free through a log, and follows how its state depends on each weight. It belongs to one thread.</summary>
internal sealed class FeedbackPass(EvenLog log)
{
    // Keeps what has faded clear of subnormal numbers, which are slow.
    private const float Trace = 1e-20f;

    private readonly float[] signal = new float[Width], results = new float[Results], details = new float[Details.Length];
    private readonly float[] byWeight = new float[WeightCount(log.InputCount)];
    private readonly AlignedArray<float> stateByWeight = new(States * WeightCount(log.InputCount));
    private readonly double[] state = new double[States];

    /// <summary>Takes the place of a step among those asked for, and the output's derivative there by each weight.</summary>
    public delegate void SlopeReceiver(int place, ReadOnlySpan<float> byWeight);

    /// <summary>The least value that each state has had in the last run, and then the greatest.</summary>
    public double[] Visited { get; } = new double[2 * States];

    /// <summary>The output at some steps, which are in order. With a receiver, its derivatives too.</summary>
    [MethodImpl(Simd.Hot)]
    public double[] Run(FeedbackNetwork network, int[] steps, SlopeReceiver? receive = null)
    {
        (double[] outputs, int place) = (new double[steps.Length], 0);
        Visited.AsSpan().Clear();
        foreach ((int start, int end) in log.Runs)
        {
            for (int step = start; place < steps.Length && steps[place] < end; step++)
            {
                log.Fill(step, signal);
                if (step == start)
                {
                    Start(network);
                }

                network.Evaluate(signal, state, results, receive is null ? [] : details);
                if (step == steps[place])
                {
                    receive?.Invoke(place, OutputByWeight(network));
                    outputs[place++] = results[States];
                }

                Move(network, withSlopes: receive is not null);
            }
        }

        return outputs;
    }

    private static int Cell(int row, int index) => ((row * States) + index) * Width;

    private void Start(FeedbackNetwork network)
    {
        network.Start(signal, state);
        stateByWeight.Span.Clear();
        for (int index = 0; index < States; index++)
        {
            signal.AsSpan(States).CopyTo(stateByWeight.Span[(Cell(StartRow + index, index) + States)..]);
        }
    }

    [MethodImpl(Simd.Inline)]
    private void Move(FeedbackNetwork network, bool withSlopes)
    {
        if (withSlopes)
        {
            var loop = new MoveLoop(network.Weights, signal, details, stateByWeight);
            Simd.RunInSingles(ref loop);
        }

        for (int index = 0; index < States; index++)
        {
            double free = state[index] + results[index], bounded = state[index] = network.Bounded(index, free);
            Visited[index] = bounded < Visited[index] ? bounded : Visited[index];
            Visited[States + index] = bounded > Visited[States + index] ? bounded : Visited[States + index];

            // A state that is held at its bound depends on nothing.
            for (int row = 0; withSlopes && bounded != free && row < byWeight.Length / Width; row++)
            {
                stateByWeight.Span.Slice(Cell(row, index), Width).Clear();
            }
        }
    }

    private float[] OutputByWeight(FeedbackNetwork network)
    {
        var loop = new OutputLoop(network.Weights, signal, details, stateByWeight, byWeight);
        Simd.RunInSingles(ref loop);
        details.AsSpan(Details.Units, Width).CopyTo(byWeight.AsSpan((UnitRow + States) * Width));
        signal.CopyTo(byWeight, (LinearRow + States) * Width);
        return byWeight;
    }

    /// <summary>Adds to a sum each state's part times a result's derivative by that state.</summary>
    [MethodImpl(Simd.Inline)]
    private static T Change<T>(T sum, T a, T b, T c, T d, ref float byState)
        where T : struct, ISimdSingle<T>
    {
        sum = T.MultiplyAdd(T.Broadcast(Unsafe.Add(ref byState, 1)), b, T.MultiplyAdd(T.Broadcast(byState), a, sum));
        sum = T.MultiplyAdd(T.Broadcast(Unsafe.Add(ref byState, 2)), c, sum);
        return T.MultiplyAdd(T.Broadcast(Unsafe.Add(ref byState, 3)), d, sum);
    }

    /// <summary>What each weight does to the output through the states and the units.</summary>
    private readonly struct OutputLoop(
        float[] weights, float[] signal, float[] details, AlignedArray<float> stateByWeight, float[] byWeight) : ISingleLoop
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : struct, ISimdSingle<T>
        {
            for (int at = 0; at < Width; at += T.Count)
            {
                T slope = T.Load(in details[Details.Slopes + at]) * T.Load(in weights[((UnitRow + States) * Width) + at]);
                for (int row = 0; row < weights.Length / Width; row++)
                {
                    ref float own = ref stateByWeight[Cell(row, 0) + at];
                    T a = T.Load(in own), b = T.Load(in own, Width), c = T.Load(in own, 2 * Width), d = T.Load(in own, 3 * Width);
                    T direct = slope * T.Broadcast(row >= HiddenRow ? signal[row - HiddenRow] : 0);
                    Change(direct, a, b, c, d, ref details[Details.ByState + (States * States)]).Store(ref byWeight[(row * Width) + at]);
                }
            }
        }
    }

    /// <summary>The chain rule for one step: what each weight did to the states is carried on, and what it does now is added.</summary>
    private readonly struct MoveLoop(float[] weights, float[] signal, float[] details, AlignedArray<float> stateByWeight) : ISingleLoop
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : struct, ISimdSingle<T>
        {
            ref float byState = ref details[Details.ByState], rows = ref MemoryMarshal.GetArrayDataReference(weights);
            ref float cells = ref stateByWeight.First;
            T trace = T.Broadcast(Trace);
            for (int at = 0; at < Width; at += T.Count)
            {
                T slope = T.Load(in details[Details.Slopes + at]);
                T first = slope * T.Load(in rows, at), second = slope * T.Load(in rows, Width + at);
                T third = slope * T.Load(in rows, (2 * Width) + at), fourth = slope * T.Load(in rows, (3 * Width) + at);
                for (int row = 0; row < weights.Length / Width; row++)
                {
                    ref float own = ref Unsafe.Add(ref cells, Cell(row, 0) + at);
                    T a = T.Load(in own), b = T.Load(in own, Width), c = T.Load(in own, 2 * Width), d = T.Load(in own, 3 * Width);
                    T part = T.Broadcast(row >= HiddenRow ? signal[row - HiddenRow] : 0);
                    (a + Change(T.MultiplyAdd(first, part, trace), a, b, c, d, ref byState)).Store(ref own);
                    (b + Change(T.MultiplyAdd(second, part, trace), a, b, c, d, ref Unsafe.Add(ref byState, States))).Store(ref own, Width);
                    (c + Change(T.MultiplyAdd(third, part, trace), a, b, c, d, ref Unsafe.Add(ref byState, 2 * States)))
                        .Store(ref own, 2 * Width);
                    (d + Change(T.MultiplyAdd(fourth, part, trace), a, b, c, d, ref Unsafe.Add(ref byState, 3 * States)))
                        .Store(ref own, 3 * Width);
                }

                for (int index = 0; index < States; index++)
                {
                    (int ofUnits, int ofSignal) = (Cell(UnitRow + index, index) + at, Cell(LinearRow + index, index) + at);
                    (T.Load(in cells, ofUnits) + T.Load(in details[Details.Units + at])).Store(ref cells, ofUnits);
                    (T.Load(in cells, ofSignal) + T.Load(in signal[at])).Store(ref cells, ofSignal);
                }
            }
        }
    }
}
