using System.Numerics;
using MathNet.Numerics.Distributions;
using SoftSensor.Kriging.LinearAlgebra;
using static SoftSensor.Memory.Feedback.FeedbackNetwork;

namespace SoftSensor.Calibration.Fitting.Logs.Feedback;

/// <summary>What is expected of a network's weights before training: a linear plant, with random units that are not yet used.</summary>
/// <param name="Weights">Where training starts, and what it is drawn back to.</param>
/// <param name="Spreads">How far each may be expected to move. It is 0 for a place that holds no weight.</param>
internal sealed record FeedbackStart(float[] Weights, float[] Spreads)
{
    // The units start gently curved, and may become sharp.
    private const double UnitGain = 0.8, OfHidden = 2;

    // The other spreads. Those of a state's change are in its own rate, so that a slow state is held as loosely as a fast one.
    private const double OfUnits = 1, OfLinear = 0.5, OfStart = 0.5;

    // A mode that explains nothing still gets some input, so that the units have a state to work on.
    private const double LeastDrive = 0.01;

    public static FeedbackStart Of(ModeBank bank, int inputs, int fold, Random random)
    {
        var start = new FeedbackStart(new float[WeightCount(inputs)], new float[WeightCount(inputs)]);
        (List<Mode> modes, double[] fitted) = bank.Choose(fold);
        int signal = FirstInput + inputs, state = 0;
        for (int place = 0; place <= inputs; place++)
        {
            start.Weights[((LinearRow + States) * Width) + States + place] = (float)fitted[place];
        }

        foreach (Mode mode in modes)
        {
            double[] own = fitted[(1 + inputs + (state * inputs))..];

            // The output is the real part of the state, so the weight on an imaginary part changes its sign.
            Complex[] drives = [.. Enumerable.Range(0, inputs).Select(input =>
                new Complex(own[input] + Normal.Sample(random, 0, LeastDrive), mode.StateCount == 2 ? -own[inputs + input] : 0))];
            start.AddMode(bank.Columns, mode, drives, state);
            for (int last = state + mode.StateCount; state < last; state++)
            {
                start.Allow(state, (1 - mode.Pole).Magnitude, signal);
                start.Spreads.AsSpan(((StartRow + state) * Width) + States, 1 + inputs).Fill((float)OfStart);
            }
        }

        start.Allow(States, 1, signal);
        for (int cell = HiddenRow * Width; cell < start.Weights.Length; cell++)
        {
            double spread = cell / Width == HiddenRow + States ? 1 : UnitGain / Math.Sqrt(signal - 1);
            (start.Weights[cell], start.Spreads[cell]) = ((float)Normal.Sample(random, 0, spread), (float)(OfHidden * spread));
        }

        return start;
    }

    private void Allow(int result, double rate, int signal)
    {
        Spreads.AsSpan((UnitRow + result) * Width, Width).Fill((float)(OfUnits * rate));
        Spreads.AsSpan((LinearRow + result) * Width, signal).Fill((float)(OfLinear * rate));
    }

    /// <summary>Gives a mode its states, scaled to a spread of 1, and starts them where its inputs usually have them.</summary>
    private void AddMode(Matrix columns, Mode mode, Complex[] drives, int first)
    {
        Complex StateAt(int row) => drives.Index().Aggregate(Complex.Zero, (sum, drive) => sum + (drive.Item * new Complex(
            columns[row, mode.First + drive.Index], mode.StateCount == 2 ? columns[row, mode.First + drives.Length + drive.Index] : 0)));
        Complex[] states = [.. Enumerable.Range(0, columns.Rows).Select(StateAt)];
        double size = Math.Max(1e-6, Math.Sqrt(states.Average(state => Math.Pow(state.Magnitude, 2)) / mode.StateCount));
        Block present = columns.Block(0, 0, columns.Rows, 1 + drives.Length);
        Matrix moments = Products.Multiply(present.Transposed, present);
        moments.AddToDiagonal(1 + (LeastDrive * columns.Rows));
        _ = Cholesky.TryFactor(moments);
        Weights[((LinearRow + States) * Width) + first] = (float)size;
        for (int part = 0; part < mode.StateCount; part++)
        {
            double Part(Complex number) => part == 0 ? number.Real : number.Imaginary;
            Span<float> change = Weights.AsSpan((LinearRow + first + part) * Width, Width);
            for (int source = 0; source < mode.StateCount; source++)
            {
                change[first + source] = (float)Part((source == 0 ? Complex.One : Complex.ImaginaryOne) * (mode.Pole - 1));
            }

            Array.ConvertAll(drives, drive => (float)Part(mode.Gain * drive / size)).CopyTo(change[FirstInput..]);
            double[] usual = columns.TransposeTimes([.. states.Select(state => Part(state) / size)])[..moments.Rows];
            Cholesky.Solve(moments, usual);
            Array.ConvertAll(usual, weight => (float)weight).CopyTo(Weights, ((StartRow + first + part) * Width) + States);
        }
    }
}
