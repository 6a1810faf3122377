namespace SoftSensor.Tests.Flow;

/// <summary>After a turbulent reading, a meter of 16 probes tries a quicker way.</summary>
[Trait("Category", "Simd")]
public class QuickPassTests
{
    [Fact]
    public void An_estimate_does_not_depend_on_the_reading_before_it()
    {
        SensorModel model = SensorModel.Load(Repository.File("config/models/pipe.json"));
        (Estimator estimator, double[] turbulent, var random) = (model.CreateEstimator(), model.TypicalReading(), new Random(1));
        double[] faults = [1, 1, 1, 0.7, 1.5, 0, -1, 1e3, double.NaN];

        for (int round = 0; round < 2000; round++)
        {
            double rate = Math.CopySign(double.Exp10(-3 * random.NextDouble()), random.NextDouble() - 0.2);
            double[] speeds = [.. turbulent.Select(speed => speed * rate * (0.98 + (0.04 * random.NextDouble())))];
            speeds[random.Next(speeds.Length)] *= faults[random.Next(faults.Length)];

            Assert.Equal(After(new double[speeds.Length], speeds), After(turbulent, speeds));
        }

        (Quality, Estimate, string) After(double[] earlier, double[] speeds)
        {
            var flow = new Estimate[1];
            estimator.Estimate(earlier, flow);
            return (estimator.Estimate(speeds, flow), flow[0], string.Join(';', estimator.Flags));
        }
    }
}
