using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Calibration.Fitting.Selecting;

/// <summary>
/// The covariance of an error that rows share if they are near in time. Without it, any slow tag would be kept as a clock by which to
/// follow that error.
/// </summary>
/// <param name="clock">Each row's recording and time. Recordings share nothing.</param>
/// <param name="isSmooth">Whether it is a Matérn 5/2, as a misfit is after a lag, or exponential, as a drift is.</param>
/// <param name="parameter">The place of its variance among the parameters. The time that it lasts comes next.</param>
internal sealed class SerialError((int Recording, double Time)[] clock, bool isSmooth, int parameter)
{
    // The e-folds by which it has faded between recordings: to nothing, but short of an underflow.
    private const double Faded = 100;

    private readonly Matrix cells = new(clock.Length, clock.Length), byTime = new(clock.Length, clock.Length);

    /// <summary>Adds it to a row of a lower triangle.</summary>
    [MethodImpl(Simd.Hot)]
    public void AddRow(int row, double[] sizes, Span<double> covariance)
    {
        Span<double> shape = cells.Row(row)[..(row + 1)], slope = byTime.Row(row)[..(row + 1)];
        (double variance, double rate, (int recording, double time)) = (sizes[parameter], 1 / sizes[parameter + 1], clock[row]);
        for (int other = 0; other <= row; other++)
        {
            double apart = clock[other].Recording == recording ? Math.Abs(clock[other].Time - time) * rate : Faded;
            slope[other] = -double.MinNative(Faded, apart);
        }

        TensorPrimitives.Exp(slope, shape);
        for (int other = 0; other <= row; other++)
        {
            (double apart, double decay) = (-slope[other], variance * shape[other]);
            double bend = apart * apart * (1.0 / 3);
            shape[other] = isSmooth ? (1 + apart + bend) * decay : decay;
            slope[other] = isSmooth ? (1 + apart) * bend * decay : apart * decay;
            covariance[other] += shape[other];
        }
    }

    /// <summary>Adds a row of weights times that row's derivatives by the logarithms of the two parameters.</summary>
    public void AddGradient(int row, ReadOnlySpan<double> weights, Span<double> gradient)
    {
        gradient[parameter] += Spans.Dot(weights[..row], cells.Row(row)) + (weights[row] * cells[row, row] / 2);
        gradient[parameter + 1] += Spans.Dot(weights[..row], byTime.Row(row));
    }
}
