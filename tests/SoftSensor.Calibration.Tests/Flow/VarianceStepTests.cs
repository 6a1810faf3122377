using MathNet.Numerics.Distributions;
using SoftSensor.Calibration.Flow.Learning;

namespace SoftSensor.Calibration.Tests.Flow;

public class VarianceStepTests
{
    // The multiplicative steps are a gradient in two parts, so they are right if they end where the likelihood is level.
    [Fact]
    public void The_parts_of_the_variance_end_where_differences_find_no_gradient()
    {
        var random = new Random(7);
        double[][] causes =
            [.. Enumerable.Range(0, 500).Select(_ => new[] { 1, Exponential.Sample(random, 1), Exponential.Sample(random, 1) })];
        double[] known = [.. causes.Select(_ => 0.1 * random.NextDouble())], parts = [1, 1, 1];
        double[] squares = [.. causes.Select((_, row) => Variance(row, [0.3, 2, 0.7]) * Math.Pow(Normal.Sample(random, 0, 1), 2))];
        Assert.InRange(SteepestSlope(), 1e-2, 1);

        for (int round = 0; round < 500; round++)
        {
            parts = RegimeFit.Improve(parts, causes, known, squares);
        }

        Assert.InRange(SteepestSlope(), 0, 1e-6);

        double Variance(int row, double[] at) => known[row] + causes[row].Zip(at, (cause, part) => cause * part).Sum();

        double SteepestSlope() => FiniteDifferences.Gradient(
            at => squares.Select((square, row) => Math.Log(Variance(row, at)) + (square / Variance(row, at))).Average(),
            parts).Max(Math.Abs);
    }
}
