using System.Runtime.CompilerServices;
using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Calibration.Fitting.Logs.Lagged;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Calibration.Fitting.Logs.Kriged;

/// <summary>
/// Trains one field on all folds but one, by Adam. A few streams walk through the log window by window, each carrying its lags'
/// states along, so no step is spent on warming them up.
/// </summary>
internal sealed class FieldTraining
{
    private const int Length = LaggedLog.Window;
    private const int MaxStreams = 8;
    private const double JumpChance = 0.5;
    private const float LearningRate = 0.02f;
    private const float FirstMoment = 0.9f, SecondMoment = 0.99f;

    // The rate falls over the last part of training.
    private const double AnnealedShare = 0.5, FinalRateShare = 0.02;

    // Weight decay weakens with the root of the number of measurements.
    private const double MeasurementsAtUnitDecay = 1000;
    private const float WeightDecayShare = 0.1f;

    // Errors beyond this many of the output's standard deviations count no more, so that a few spikes do not shape the model.
    public const float SoftLimit = 0.5f;

    private readonly LaggedLog log;
    private readonly Targets targets;
    private readonly int fold;
    private readonly Random random;
    private readonly FieldPass pass;
    private readonly FieldParameters field, gradient, mean, square, average;
    private readonly float[] startStates;
    private readonly int[] trainingWindows;

    public FieldTraining(LaggedLog log, Targets targets, FieldShape shape, int fold, int seed)
    {
        (this.log, this.targets, this.fold, random) = (log, targets, fold, new Random(seed));
        pass = new FieldPass(log, shape.Points, shape.Lags);
        field = FieldParameters.Start(log, log.WidthWithin(shape.Horizon), shape.Points, random);
        (gradient, mean, square, average) = (field.Blank(), field.Blank(), field.Blank(), field.Copy());
        startStates = new float[(log.Windows.Count + 1) * FieldPass.Stages];
        trainingWindows = [.. Enumerable.Range(0, log.Count).Where(IsTrainingStep).Select(step => step / Length).Distinct()];
    }

    /// <summary>
    /// Gives the averaged parameters at each checkpoint, with their estimates. Each is twice as far on as the one before.
    /// </summary>
    public IEnumerable<(FieldParameters Field, float[] Estimates)> Run(int steps, int checkpoints, FitJob job)
    {
        int[] streams = [.. Enumerable.Range(0, Math.Min(MaxStreams, trainingWindows.Length)).Select(_ => AnyWindow())];
        int count = Enumerable.Range(0, log.Count).Count(IsTrainingStep);
        float decay = (float)Math.Sqrt(MeasurementsAtUnitDecay / count);
        float[] decays = [decay, 0, WeightDecayShare * decay, decay];
        for (int step = 1, checkpoint = steps >> (checkpoints - 1); step <= steps; step++)
        {
            job.Cancellation.ThrowIfCancellationRequested();
            pass.Use(field);
            for (int stream = 0; stream < streams.Length; stream++)
            {
                int window = streams.Length == trainingWindows.Length ? trainingWindows[stream] : streams[stream];
                AddGradient(window);
                streams[stream] =
                    random.NextDouble() > JumpChance && Array.BinarySearch(trainingWindows, window + 1) >= 0 ? window + 1 : AnyWindow();
            }

            double progress = (double)step / steps;
            Descend(step, LearningRate * (float)Math.Min(1, ((1 - progress) / AnnealedShare) + FinalRateShare), decays);
            if (step % Math.Max(1, log.Windows.Count / MaxStreams) == 0)
            {
                // The windows that are held out are not trained on, but those after them start from their states.
                Estimate(field, startStates, onlyHeldOut: true);
            }

            if (step == checkpoint)
            {
                checkpoint *= 2;
                yield return (average.Copy(), Estimate(average, new float[startStates.Length], onlyHeldOut: false));
            }
        }
    }

    /// <summary>The derivative of the pseudo-Huber loss, √(error² + limit²).</summary>
    [MethodImpl(Simd.Inline)]
    public static float LossSlope(float error) => error / MathF.Sqrt((error * error) + (SoftLimit * SoftLimit));

    private bool IsTrainingStep(int step) => !float.IsNaN(targets.Early[step]) && targets.EarlyFolds[step] != fold;

    private int AnyWindow() => trainingWindows[random.Next(trainingWindows.Length)];

    private void Forward(int window, float[] states)
    {
        Span<float> lagged = states.AsSpan((window + 1) * FieldPass.Stages, FieldPass.Stages);
        states.AsSpan(window * FieldPass.Stages, FieldPass.Stages).CopyTo(lagged);
        pass.Forward(window, lagged);
    }

    private float[] Estimate(FieldParameters parameters, float[] states, bool onlyHeldOut)
    {
        float[] estimates = new float[onlyHeldOut ? 0 : log.Windows.Count * Length];
        pass.Use(parameters);
        for (int window = 0; window < log.Windows.Count; window++)
        {
            if (!onlyHeldOut || Array.BinarySearch(trainingWindows, window) < 0)
            {
                Forward(window, states);
                pass.Signal.Span.Slice(0, onlyHeldOut ? 0 : Length).CopyTo(estimates.AsSpan(onlyHeldOut ? 0 : window * Length));
            }
        }

        return estimates;
    }

    [MethodImpl(Simd.Hot)]
    private void AddGradient(int window)
    {
        Forward(window, startStates);
        for (int time = 0, step = window * Length; time < Length; time++, step++)
        {
            float error = step < log.Count && IsTrainingStep(step) ? pass.Signal[time] - targets.Early[step] : 0;
            pass.Signal[time] = LossSlope(error);
        }

        pass.Backward(window, gradient);
    }

    [MethodImpl(Simd.Hot)]
    private void Descend(int step, float rate, float[] decays)
    {
        float unbias = MathF.Sqrt(1 - MathF.Pow(SecondMoment, step)) / (1 - MathF.Pow(FirstMoment, step));

        // The average is over about the last tenth of the steps so far.
        float weight = Math.Min(1, 10f / step);
        for (int part = 0; part < decays.Length; part++)
        {
            (float[] values, float[] slopes, float[] means) = (field.Parts[part], gradient.Parts[part], mean.Parts[part]);
            (float[] squares, float[] averages) = (square.Parts[part], average.Parts[part]);
            for (int cell = 0; cell < values.Length; cell++)
            {
                // The small term keeps the moments of an idle parameter clear of subnormal numbers.
                float slope = slopes[cell] + 1e-10f;
                means[cell] += (1 - FirstMoment) * (slope - means[cell]);
                squares[cell] += (1 - SecondMoment) * ((slope * slope) - squares[cell]);
                values[cell] -= rate * ((unbias * means[cell] / (MathF.Sqrt(squares[cell]) + 1e-4f)) + (decays[part] * values[cell]));
                averages[cell] += weight * (values[cell] - averages[cell]);
                slopes[cell] = 0;
            }
        }
    }
}
