using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SoftSensor.Calibration.Fitting.Logs.Lagged;
using SoftSensor.Kriging.LinearAlgebra;
using static SoftSensor.Calibration.Fitting.Logs.Kriged.FieldParameters;

namespace SoftSensor.Calibration.Fitting.Logs.Kriged;

/// <summary>Takes one window of a log through a field and its lags, and the errors back again. It belongs to one thread.</summary>
internal sealed class FieldPass(LaggedLog log, int points, double[] lags)
{
    public const int Stages = Drives - 1;

    private const int Length = LaggedLog.Window;

    // A squared distance is the product of (z, |z|², 1) with (-2 c, 1, |c|²), so all of them are one product of matrices.
    private const int Extended = Dimensions + 2;

    private readonly float[] lengths = Array.ConvertAll(lags, lag => (float)lag);
    private readonly float[] extendedCentres = new float[points * Extended], centreSums = new float[points * Extended];
    private readonly AlignedArray<float> coordinates = new(Extended * Length), byCoordinate = new(Extended * Length);
    private readonly AlignedArray<float> correlations = new(points * Length);
    private readonly AlignedArray<float> slopes = new(points * Length), bySquare = new(points * Length);
    private readonly AlignedArray<float> drives = new(Drives * Length), gains = new(Stages * Length);
    private FieldParameters field = null!;

    /// <summary>The estimates of the last window. To go back, overwrite them with the loss's derivatives.</summary>
    public AlignedArray<float> Signal { get; } = new(Length);

    public void Use(FieldParameters parameters)
    {
        field = parameters;
        for (int point = 0; point < points; point++)
        {
            ReadOnlySpan<float> centre = field.Centres.AsSpan(point * Dimensions, Dimensions);
            TensorPrimitives.Multiply(centre, -2, extendedCentres.AsSpan(point * Extended));
            (extendedCentres[(point * Extended) + Dimensions], extendedCentres[(point * Extended) + Dimensions + 1]) =
                (1, TensorPrimitives.SumOfSquares(centre));
        }
    }

    /// <summary>Fills <see cref="Signal"/>, and moves the lags' states from the window's start to its end.</summary>
    [MethodImpl(Simd.Hot)]
    public void Forward(int window, Span<float> lagged)
    {
        AlignedArray<float> states = log.Windows[window];
        WindowProducts.Multiply(field.Projection, field.Width, 1, Dimensions, states, field.Width, coordinates);
        Row(coordinates, Dimensions).Clear();
        Row(coordinates, Dimensions + 1).Fill(1);
        for (int axis = 0; axis < Dimensions; axis++)
        {
            TensorPrimitives.MultiplyAdd(
                Row(coordinates, axis), Row(coordinates, axis), Row(coordinates, Dimensions), Row(coordinates, Dimensions));
        }

        WindowProducts.Multiply(extendedCentres, Extended, 1, points, coordinates, Extended, correlations);
        WindowProducts.Correlations(correlations, slopes);
        WindowProducts.Multiply(field.Weights, points, 1, Drives, correlations, points, drives);
        WindowProducts.Multiply(field.Trend, 0, 1, 1, states, field.Width, Signal);
        FindGains(window);
        for (int stage = Stages - 1; stage >= 0; stage--)
        {
            // A stage is 1 - gain of what it was, and gain of its drive and the slower stage. It then joins the next drive.
            Span<float> target = Row(drives, stage + 1), gain = Row(gains, stage), next = Row(drives, stage);
            float state = lagged[stage];
            for (int time = 0; time < target.Length; time++)
            {
                next[time] += state = float.MultiplyAddEstimate(1 - gain[time], state, gain[time] * target[time]);
            }

            lagged[stage] = state;
        }

        TensorPrimitives.Add(Signal.Span, Row(drives, 0), Signal.Span);
    }

    /// <summary>Adds the last window's gradient. What earlier windows did to its start is not followed.</summary>
    [MethodImpl(Simd.Hot)]
    public void Backward(int window, FieldParameters gradient)
    {
        AlignedArray<float> states = log.Windows[window];
        Signal.Span.CopyTo(Row(drives, 0));
        for (int stage = 0; stage < Stages; stage++)
        {
            Span<float> faster = Row(drives, stage), gain = Row(gains, stage), own = Row(drives, stage + 1);
            float adjoint = 0, kept = 0;
            for (int time = faster.Length - 1; time >= 0; time--)
            {
                // Without the tiny term, this would decay into subnormal numbers far from a measurement, and those are slow.
                adjoint = float.MultiplyAddEstimate(kept, adjoint, faster[time] + 1e-15f);
                (own[time], kept) = (gain[time] * adjoint, 1 - gain[time]);
            }
        }

        for (int state = 0; state < field.Width; state++)
        {
            gradient.Trend[state] += TensorPrimitives.Dot(Signal.Span, Row(states, state));
        }

        WindowProducts.Correlate(drives, Drives, correlations, points, gradient.Weights);
        WindowProducts.Multiply(field.Weights, 1, points, points, drives, Drives, bySquare);
        TensorPrimitives.Multiply(bySquare.Span, slopes.Span, bySquare.Span);
        AddCentreGradient(gradient);

        // With g as the slope-weighted errors, a coordinate's derivative is Σ g (c - z).
        WindowProducts.Multiply(extendedCentres, 1, Extended, Dimensions + 1, bySquare, points, byCoordinate);
        for (int axis = 0; axis < Dimensions; axis++)
        {
            Span<float> row = Row(byCoordinate, axis);
            TensorPrimitives.Multiply(row, 0.5f, row);
            TensorPrimitives.MultiplyAdd(Row(coordinates, axis), Row(byCoordinate, Dimensions), row, row);
            TensorPrimitives.Negate(row, row);
        }

        WindowProducts.Correlate(byCoordinate, Dimensions, states, field.Width, gradient.Projection);
    }

    private static Span<float> Row(AlignedArray<float> signals, int row) => signals.Span.Slice(row * Length, Length);

    private void AddCentreGradient(FieldParameters gradient)
    {
        Array.Clear(centreSums);
        WindowProducts.Correlate(bySquare, points, coordinates, Extended, centreSums);
        for (int cell = 0; cell < gradient.Centres.Length; cell++)
        {
            int first = cell / Dimensions * Extended;
            gradient.Centres[cell] += centreSums[first + (cell % Dimensions)] - (field.Centres[cell] * centreSums[first + Dimensions + 1]);
        }
    }

    /// <summary>The share of the way to its target that each stage goes in each step: 1 - τ / (τ + step).</summary>
    private void FindGains(int window)
    {
        ReadOnlySpan<float> steps = CollectionsMarshal.AsSpan(log.Steps)[(window * Length)..];
        steps = steps[..Math.Min(Length, steps.Length)];
        for (int stage = 0; stage < Stages; stage++)
        {
            Span<float> row = Row(gains, stage)[..steps.Length];
            TensorPrimitives.Add(steps, lengths[stage], row);
            TensorPrimitives.Divide(lengths[stage], row, row);
            TensorPrimitives.Subtract(1, row, row);
        }
    }
}
