using MathNet.Numerics.Distributions;
using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Calibration.Fitting.Logs.Doubts;
using SoftSensor.Calibration.Fitting.Logs.Kriged;
using SoftSensor.Calibration.Fitting.Logs.Lagged;
using SoftSensor.Calibration.Fitting.Logs.Rows;
using SoftSensor.Memory;

namespace SoftSensor.Calibration.Tests.Fitting;

[Trait("Category", "Simd")]
public class GradientTests
{
    private static readonly LaggedLog Log = UnevenLog();

    // The first window starts a recording, the second holds the start of another, and the third is cut short.
    public static MatrixTheoryData<int, int> WindowsAndParts => new([0, 1, 2], [0, 1, 2, 3]);

    [Theory]
    [MemberData(nameof(WindowsAndParts))]
    public void A_field_by_its_projection_centres_weights_and_trend(int window, int part)
    {
        var random = new Random(5);
        var shape = new FieldShape(Horizon: 8, Points: 8);
        var field = FieldParameters.Start(Log, Log.WidthWithin(shape.Horizon), shape.Points, random);
        Noise(field.Weights.Length, random).CopyTo(field.Weights, 0);
        Noise(field.Trend.Length, random).CopyTo(field.Trend, 0);
        float[] start = Noise(FieldPass.Stages, random), slopes = new float[LaggedLog.Window];
        Noise(Math.Min(slopes.Length, Log.Count - (window * slopes.Length)), random).CopyTo(slopes, 0);
        var pass = new FieldPass(Log, shape.Points, shape.Lags);
        double[] at = [.. field.Parts[part]];

        FieldParameters gradient = field.Blank();
        Loss(at);
        slopes.CopyTo(pass.Signal.Span);
        pass.Backward(window, gradient);

        // The pass is in singles, so the step is long and the tolerance wide.
        FiniteDifferences.AssertGradient(Loss, at, [.. gradient.Parts[part]], tolerance: 2e-3, step: 1.0 / 64);

        double Loss(double[] values)
        {
            Array.ConvertAll(values, value => (float)value).CopyTo(field.Parts[part], 0);
            pass.Use(field);
            pass.Forward(window, [.. start]);
            return slopes.Select((slope, time) => (double)slope * pass.Signal[time]).Sum();
        }
    }

    [Fact]
    public void The_training_loss()
    {
        double[] errors = [-8, -0.5, 0, 0.125, 2];

        FiniteDifferences.AssertGradient(
            moved => moved.Sum(error => double.Hypot(error, FieldTraining.SoftLimit)),
            errors,
            [.. errors.Select(error => FieldTraining.LossSlope((float)error))]);
    }

    // The fit's multiplicative steps are a gradient in two parts, so they are right if they end where the likelihood is level.
    [Fact]
    public void The_error_model_ends_at_the_peak_of_the_Laplace_likelihood()
    {
        var random = new Random(6);
        var truth = new ErrorModel(0, [0.5, 0.3, 0.1, 0.4, 0.3, 0.2]);
        HeldOutEstimate[] heldOut = [.. Enumerable.Range(0, 2000).Select(step =>
        {
            var signs = new ErrorSigns(
                Normal.Sample(random, 0, 1), Exponential.Sample(random, 2), Exponential.Sample(random, 1), Exponential.Sample(random, 1));
            return new HeldOutEstimate(step, signs, Laplace.Sample(random, 0, truth.HalfWidth(signs)));
        })];
        ErrorModel fitted = ErrorFit.Of(heldOut);

        Assert.InRange(SteepestSlope(fitted.Weights), 0, 1e-3);
        Assert.InRange(SteepestSlope([1, 1, 1, 1, 1, 1]), 1e-2, 1);

        double SteepestSlope(double[] weights) => FiniteDifferences.Gradient(Cost, [.. weights.Select(w => Math.Log(w))]).Max(Math.Abs);

        // The fit ends by scaling all the weights to the interval's coverage, so their common scale is profiled out.
        double Cost(double[] logWeights)
        {
            var model = new ErrorModel(fitted.Pivot, [.. logWeights.Select(Math.Exp)]);
            return heldOut.Average(one => Math.Log(model.HalfWidth(one.Signs)))
                + Math.Log(heldOut.Average(one => Math.Abs(one.Error) / model.HalfWidth(one.Signs)));
        }
    }

    private static float[] Noise(int count, Random random) =>
        [.. Enumerable.Range(0, count).Select(_ => (float)Normal.Sample(random, 0, 1))];

    private static LaggedLog UnevenLog()
    {
        Bench bench = Bench.Of(600);
        bench["time"] = [.. Enumerable.Range(0, 600).Select(row => (row % 350) + (0.15 * Math.Sin(row)))];
        FitOptions options = bench.Options with { Time = "time" };
        var rows = new LogRows(TrainingColumns.Read(new TableStack([bench.Table]), options), options, []);
        return PreparedLog.Of(rows, options, CancellationToken.None).Lagged;
    }
}
