using System.Numerics;
using System.Runtime.CompilerServices;
using SoftSensor.Calibration.Fitting.Logs.Rows;
using SoftSensor.Kriging.LinearAlgebra;
using static SoftSensor.Memory.Feedback.FeedbackNetwork;

namespace SoftSensor.Calibration.Fitting.Logs.Feedback;

/// <summary>One motion of a linear plant, which is a lag or, with a complex pole, a ringing.</summary>
/// <param name="Pole">What a step multiplies its state by.</param>
/// <param name="First">The first of its columns in the <see cref="ModeBank"/>.</param>
internal sealed record Mode(Complex Pole, int First)
{
    public int StateCount => Pole.Imaginary == 0 ? 1 : 2;

    /// <summary>How much of an input enters in a step, so that the state has about that input's size.</summary>
    public double Gain => Pole.Imaginary == 0 ? 1 - Pole.Real : Math.Sqrt((1 - Pole.Magnitude) * (1 - Pole).Magnitude);
}

/// <summary>
/// Each input through many lags and ringings, at some steps of a log. The few that explain the output best are a linear plant,
/// from which a network's training starts.
/// </summary>
internal sealed class ModeBank
{
    private const double LagGrowth = 2, ShortestPeriod = 3, PeriodGrowth = 1.4, Damping = 0.15;

    // Only a ringing that repeats this often within the longest lag can be told from a slow drift.
    private const double LeastRepeats = 4;
    private const double Ridge = 1e-3;

    // Keeps what has faded clear of subnormal numbers, which are slow.
    private const double Trace = 1e-30;

    private readonly int inputs;
    private readonly (Matrix Gram, double[] Cross, int Count)[] folds;

    /// <param name="log">The log.</param>
    /// <param name="steps">Some of its measured steps, in order.</param>
    /// <param name="longestLag">The longest that it can show.</param>
    public ModeBank(EvenLog log, int[] steps, double longestLag)
    {
        inputs = log.InputCount;
        int width = 1 + inputs;
        foreach (Complex pole in Poles(longestLag))
        {
            Modes.Add(new(pole, width));
            width += inputs * Modes[^1].StateCount;
        }

        Columns = new Matrix(steps.Length, width);
        Cores.For(Modes.Count, mode => Filter(log, steps, Modes[mode]));
        foreach ((int row, int step) in steps.Index())
        {
            Columns[row, 0] = 1;
            Array.ConvertAll(log.Inputs(step).ToArray(), input => (double)input).CopyTo(Columns.Row(row)[1..]);
        }

        folds = Cores.Map(LogRows.FoldCount, fold =>
        {
            int[] rows = [.. Enumerable.Range(0, steps.Length).Where(row => log.Folds[steps[row]] == fold)];
            Matrix own = Matrix.FromRows([.. rows.Select(row => Columns.Row(row).ToArray()), new double[width]]);
            return (
                Products.Multiply(own.Transposed, own),
                own.TransposeTimes([.. rows.Select(row => (double)log.Target(steps[row])), 0]),
                rows.Length);
        });
    }

    public List<Mode> Modes { get; } = [];

    /// <summary>For each step a 1, the inputs, and each mode's real parts and then any imaginary ones.</summary>
    public Matrix Columns { get; }

    /// <summary>Takes the mode that explains most for each of its states, until a network has no more.</summary>
    /// <returns>The modes, and the weights of the 1, the inputs and the modes' columns.</returns>
    public (List<Mode> Modes, double[] Weights) Choose(int withoutFold)
    {
        List<Mode> chosen = [];
        for (int left = States; left > 0; left -= chosen[^1].StateCount)
        {
            double before = Fit(chosen, withoutFold).Explained;
            chosen.Add(Modes.Except(chosen).Where(mode => mode.StateCount <= left)
                .MaxBy(mode => (Fit([.. chosen, mode], withoutFold).Explained - before) / mode.StateCount)!);
        }

        return (chosen, Fit(chosen, withoutFold).Weights);
    }

    private static IEnumerable<Complex> Poles(double longestLag)
    {
        for (double lag = 1 / LagGrowth; lag <= LagGrowth * Math.Max(longestLag, States); lag *= LagGrowth)
        {
            yield return Math.Exp(-1 / lag);
        }

        for (double period = ShortestPeriod; period * LeastRepeats <= longestLag; period *= PeriodGrowth)
        {
            yield return Complex.Exp(2 * Math.PI / period * new Complex(-Damping, 1));
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Filter(EvenLog log, int[] steps, Mode mode)
    {
        (double[] real, double[] imaginary) = (new double[inputs], new double[inputs]);
        (double along, double across, double gain, int row) = (mode.Pole.Real, mode.Pole.Imaginary, mode.Gain, 0);
        Complex steady = gain / (1 - mode.Pole);
        foreach ((int start, int end) in log.Runs.Where(run => run.Start < log.OwnCount))
        {
            for (int input = 0; input < inputs; input++)
            {
                (real[input], imaginary[input]) = (steady.Real * log.Inputs(start)[input], steady.Imaginary * log.Inputs(start)[input]);
            }

            for (int step = start; row < steps.Length && steps[row] < end; step++)
            {
                if (step == steps[row])
                {
                    real.CopyTo(Columns.Row(row)[mode.First..]);
                    imaginary.AsSpan(0, (mode.StateCount - 1) * inputs).CopyTo(Columns.Row(row++)[(mode.First + inputs)..]);
                }

                ReadOnlySpan<float> now = log.Inputs(step);
                for (int input = 0; input < now.Length; input++)
                {
                    (double x, double y) = (real[input], imaginary[input]);
                    real[input] = (along * x) - (across * y) + (gain * now[input]) + Trace;
                    imaginary[input] = (along * y) + (across * x);
                }
            }
        }
    }

    private (double[] Weights, double Explained) Fit(List<Mode> modes, int withoutFold)
    {
        int[] used =
            [.. Enumerable.Range(0, 1 + inputs), .. modes.SelectMany(mode => Enumerable.Range(mode.First, inputs * mode.StateCount))];
        (var normal, double[] cross) = (new Matrix(used.Length, used.Length), new double[used.Length]);
        foreach ((Matrix gram, double[] sums, int count) in folds.Where((_, fold) => fold != withoutFold))
        {
            for (int row = 0; row < used.Length; row++)
            {
                for (int column = 0; column <= row; column++)
                {
                    normal[row, column] += gram[used[row], used[column]];
                }

                normal[row, row] += 1 + (Ridge * count);
                cross[row] += sums[used[row]];
            }
        }

        double[] weights = [.. cross];
        _ = Cholesky.TryFactor(normal);
        Cholesky.Solve(normal, weights);
        return (weights, Spans.Dot(weights, cross));
    }
}
