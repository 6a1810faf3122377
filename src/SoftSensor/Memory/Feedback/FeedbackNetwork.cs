using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SoftSensor.Kriging.LinearAlgebra;
using static SoftSensor.HorizontalReduce<float>;

namespace SoftSensor.Memory.Feedback;

/// <summary>
/// A small nonlinear state-space model with a fixed step. A <i>signal</i> is its states, a 1 and its inputs. Each unit is a
/// sigmoid of a weighted sum of the signal. Each state's change, and the output, is a weighted sum of the signal and the units.
/// </summary>
/// <param name="weights">Rows of <see cref="Width"/> numbers, in the order of the constants that end in <c>Row</c>.</param>
/// <param name="bounds">The least value of each state, and then the greatest. They keep the feedback from running away.</param>
internal sealed class FeedbackNetwork(float[] weights, double[] bounds)
{
    public const int States = 4;

    /// <summary>The count of units, and the room for a signal.</summary>
    public const int Width = Simd.MaxSingles;

    public const int FirstInput = States + 1, MaxInputs = Width - FirstInput;

    /// <summary>The states' changes, and then the output.</summary>
    public const int Results = States + 1;

    /// <summary>Where the weights begin: of each result on the units, and on the signal; of each state at a start, on the signal.</summary>
    public const int UnitRow = 0, LinearRow = Results, StartRow = 2 * Results;

    /// <summary>From here, a row for each place in the signal holds the units' weights on it.</summary>
    public const int HiddenRow = StartRow + States;

    // The steady state is found by implicit steps that grow by this factor, until they outlast any lag.
    private const double SettlingGrowth = 3;
    private const int SettlingSteps = 16;

    private const int AimingSteps = 8;

    public float[] Weights => weights;

    public double[] Bounds => bounds;

    public int SignalCount => (weights.Length / Width) - HiddenRow;

    public static int WeightCount(int inputs) => (HiddenRow + FirstInput + inputs) * Width;

    /// <summary>The likeliest state, given only the inputs in a signal.</summary>
    public void Start(ReadOnlySpan<float> signal, Span<double> state)
    {
        for (int index = 0; index < States; index++)
        {
            double sum = 0;
            for (int place = States; place < SignalCount; place++)
            {
                sum += weights[((StartRow + index) * Width) + place] * signal[place];
            }

            state[index] = Bounded(index, sum);
        }
    }

    /// <summary>Gives the output at a signal that holds its state already, and overwrites the signal.</summary>
    /// <param name="signal">The signal.</param>
    /// <param name="states">That state in doubles, and then room for the state one step later. It may be empty.</param>
    [MethodImpl(Simd.Inline)]
    public double Step(Span<float> signal, Span<double> states)
    {
        var loop = new Loop(weights, signal[..Width], results: signal, details: []);
        Simd.RunInSingles(ref loop);
        if (!states.IsEmpty)
        {
            Vector256<double> least = Vector256.Create(bounds), most = Vector256.Create(bounds, States);
            Vector256<double> next = Vector256.Create<double>(states) + Vector256.WidenLower(Vector128.Create<float>(signal).ToVector256());
            next = Vector256.ConditionalSelect(Vector256.GreaterThan(next, least), Vector256.MinNative(next, most), least);
            next.CopyTo(states[States..]);
        }

        return signal[States];
    }

    /// <summary>Moves a state to where steady inputs would bring it.</summary>
    public void Settle(Span<float> signal, Span<double> state)
    {
        Span<float> results = stackalloc float[Results], details = stackalloc float[Details.Length];
        Span<double> system = stackalloc double[States * Results];
        double rate = 1;
        for (int round = 0; round < SettlingSteps; round++, rate /= SettlingGrowth)
        {
            Evaluate(signal, state, results, details);
            for (int row = 0; row < States; row++)
            {
                for (int column = 0; column < States; column++)
                {
                    system[(row * Results) + column] = (row == column ? rate : 0) - details[Details.ByState + (row * States) + column];
                }

                system[(row * Results) + States] = results[row];
            }

            // Where the plant is unstable, a long implicit step would go against it.
            if (!SmallSystem.Solve(system, States))
            {
                rate *= SettlingGrowth * SettlingGrowth;
                continue;
            }

            for (int index = 0; index < States; index++)
            {
                state[index] = Bounded(index, state[index] + system[(index * Results) + States]);
            }
        }
    }

    /// <summary>Moves a state as little as it can, measured by its bounds, until its output is at a value.</summary>
    public void Aim(Span<float> signal, Span<double> state, double output)
    {
        Span<float> results = stackalloc float[Results], details = stackalloc float[Details.Length];
        ReadOnlySpan<float> slopes = details[(Details.ByState + (States * States))..];
        for (int round = 0; round < AimingSteps; round++)
        {
            Evaluate(signal, state, results, details);
            double gain = 0;
            for (int index = 0; index < States; index++)
            {
                gain += slopes[index] * Pull(index, slopes[index]);
            }

            // Half steps keep Newton's method from overshooting where a unit saturates.
            for (int index = 0; index < States && gain > 0; index++)
            {
                state[index] = Bounded(index, state[index] + (Pull(index, slopes[index]) * (output - results[States]) / gain / 2));
            }
        }

        double Pull(int index, double slope) => slope * Math.Pow(bounds[States + index] - bounds[index], 2);
    }

    /// <summary>Puts a state into a signal, and gives the results there, with their <see cref="Details"/> if there is room.</summary>
    public void Evaluate(Span<float> signal, ReadOnlySpan<double> state, Span<float> results, Span<float> details)
    {
        for (int index = 0; index < States; index++)
        {
            signal[index] = (float)state[index];
        }

        var loop = new Loop(weights, signal[..Width], results, details.IsEmpty ? [] : details[..Details.Length]);
        Simd.RunInSingles(ref loop);
    }

    // A NaN goes to the lower bound, so that it cannot stay in the state.
    public double Bounded(int index, double value) => value > bounds[index] ? Math.Min(value, bounds[States + index]) : bounds[index];

    /// <summary>Where in the details lie the units' values, their slopes, and each result's derivative by each state.</summary>
    public static class Details
    {
        public const int Units = 0, Slopes = Width, ByState = 2 * Width, Length = ByState + (Results * States);
    }

    private readonly ref struct Loop(float[] weights, ReadOnlySpan<float> signal, Span<float> results, Span<float> details) : ISingleLoop
    {
        private readonly ReadOnlySpan<float> signal = signal;
        private readonly Span<float> results = results, details = details;

        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : struct, ISimdSingle<T>
        {
            ref float rows = ref MemoryMarshal.GetArrayDataReference(weights), first = ref MemoryMarshal.GetReference(signal);
            T a = T.Zero, b = a, c = a, d = a, e = a;
            for (nint at = 0; at < Width; at += 2 * T.Count)
            {
                // Up to two vectors of units share each value. The states come last, since only they wait for the step before.
                T sum = T.Zero, next = T.Zero;
                ref float row = ref Unsafe.Add(ref rows, weights.Length - Width + at);
                for (nint place = (weights.Length / Width) - HiddenRow - 1; place >= 0; place--, row = ref Unsafe.Subtract(ref row, Width))
                {
                    T value = T.Broadcast(Unsafe.Add(ref first, place));
                    T.AddProduct(ref sum, value, in row, 0);
                    T.AddProduct(ref next, value, in row, T.Count % Width);
                }

                AddUnits(sum, at, ref a, ref b, ref c, ref d, ref e, ref Unsafe.Add(ref rows, at));
                if (T.Count < Width)
                {
                    AddUnits(next, at + T.Count, ref a, ref b, ref c, ref d, ref e, ref Unsafe.Add(ref rows, at + T.Count));
                }
            }

            Vector128.Create(Sum(a), Sum(b), Sum(c), Sum(d)).CopyTo(results);
            results[States] = Sum(e);
            for (int cell = 0; !details.IsEmpty && cell < Results * States; cell++)
            {
                (int result, int state) = (cell / States, cell % States);
                T sum = T.Zero;
                for (int at = 0; at < Width; at += T.Count)
                {
                    T slope = T.Load(in details[Details.Slopes + at]) * T.Load(in rows, ((UnitRow + result) * Width) + at);
                    T.AddProduct(ref sum, slope, in rows, ((HiddenRow + state) * Width) + at);
                }

                details[Details.ByState + cell] = Sum(sum) + weights[((LinearRow + result) * Width) + state];
            }
        }

        [MethodImpl(Simd.Inline)]
        private void AddUnits<T>(T sum, nint at, ref T a, ref T b, ref T c, ref T d, ref T e, ref float rows)
            where T : struct, ISimdSingle<T>
        {
            T one = T.Broadcast(1), scale = one / T.Sqrt(T.MultiplyAdd(sum, sum, one));
            T unit = sum * scale, part = T.Load(in MemoryMarshal.GetReference(signal), at);
            Add(ref a, unit, part, ref rows, 0);
            Add(ref b, unit, part, ref rows, Width);
            Add(ref c, unit, part, ref rows, 2 * Width);
            Add(ref d, unit, part, ref rows, 3 * Width);
            Add(ref e, unit, part, ref rows, 4 * Width);
            if (!details.IsEmpty)
            {
                unit.Store(ref details[Details.Units], at);
                (scale * scale * scale).Store(ref details[Details.Slopes], at);
            }
        }

        [MethodImpl(Simd.Inline)]
        private static void Add<T>(ref T sum, T unit, T part, ref float rows, nint at)
            where T : struct, ISimdSingle<T>
        {
            T.AddProduct(ref sum, part, in rows, (LinearRow * Width) + at);
            T.AddProduct(ref sum, unit, in rows, (UnitRow * Width) + at);
        }
    }
}
