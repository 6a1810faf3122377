namespace SoftSensor.Testing;

/// <summary>Checks hand-written derivatives against central differences.</summary>
internal static class FiniteDifferences
{
    public static double[] Gradient(Func<double[], double> function, double[] at, double step = 1e-5)
    {
        double Moved(int index, double by) => function([.. at.Select((value, other) => other == index ? value + by : value)]);
        return [.. at.Select((_, index) => (Moved(index, step) - Moved(index, -step)) / (2 * step))];
    }

    /// <summary>The tolerance is a share of the steepest slope. A function that is flat would prove nothing, so it fails.</summary>
    public static void AssertGradient(
        Func<double[], double> function, double[] at, IReadOnlyList<double> gradient, double tolerance = 1e-6, double step = 1e-5)
    {
        double[] expected = Gradient(function, at, step);
        double steepest = expected.Max(Math.Abs);
        Assert.InRange(steepest, step, double.MaxValue);
        Assert.Equal(expected.Length, gradient.Count);
        Assert.All(expected, (slope, index) => Assert.Equal(slope, gradient[index], tolerance * steepest));
    }
}
