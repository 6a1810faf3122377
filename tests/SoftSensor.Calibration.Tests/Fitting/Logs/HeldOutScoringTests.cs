using MathNet.Numerics.Distributions;
using SoftSensor.Calibration.Fitting.Logs;
using SoftSensor.Calibration.Fitting.Logs.Doubts;
using SoftSensor.Calibration.Fitting.Logs.Lagged;

namespace SoftSensor.Calibration.Tests.Fitting;

/// <summary>What is made of errors on the folds held out. The errors are simulated.</summary>
public class HeldOutScoringTests
{
    private const int Rows = 2000;

    [Fact]
    public void Independent_members_share_by_their_precision_and_a_useless_one_gets_nothing()
    {
        double[] shares = MemberShares.Of([Noise(1, seed: 1), Noise(2, seed: 2), Noise(30, seed: 3)]);

        Assert.Equal(0.8, shares[0], 0.03);
        Assert.Equal(0.2, shares[1], 0.03);
        Assert.Equal(0, shares[2]);
    }

    [Fact]
    public void Where_nothing_tells_members_apart_the_first_is_taken() =>
        Assert.Equal([1.0, 0], MemberShares.Of([Noise(1, seed: 1), Noise(1, seed: 1)]));

    [Theory]
    [InlineData(0)]
    [InlineData(0.8)]
    public void Errors_that_follow_each_other_count_for_fewer(double correlation)
    {
        double last = 0;
        double[] errors = [.. Noise(1, seed: 4).Select(noise => last = (correlation * last) + noise)];

        Assert.InRange(SerialErrors.IndependentCount(errors) / (Rows * (1 - correlation) / (1 + correlation)), 0.5, 1.3);
    }

    // The model is the mean of what it saw, and the future is as long as the log.
    [Theory]
    [InlineData(0)]
    [InlineData(0.03)]
    [InlineData(0.3)]
    public void The_allowance_for_drift_foretells_the_error_after_the_log(double wander)
    {
        (double printed, double future) = (0, 0);
        for (int seed = 0; seed < 60; seed++)
        {
            double level = 0;
            double[] values = [.. Noise(wander, 2 * seed).Zip(Noise(1, (2 * seed) + 1), (move, noise) => (level += move) + noise)];
            (double[][] folds, double mean) = ([.. values[..(Rows / 2)].Chunk(Rows / 10)], values[..(Rows / 2)].Average());
            printed += Math.Pow(DriftAllowance.Rmse([.. folds.SelectMany((fold, index) =>
                ((5 * mean) - fold.Average()) / 4 is var others ? fold.Select(value => (index, others - value)) : [])]), 2);
            future += values[(Rows / 2)..].Average(value => Math.Pow(value - mean, 2));
        }

        Assert.InRange(Math.Sqrt(printed / future), 0.75, 1.15);
    }

    private static double[] Noise(double deviation, int seed) => [.. Normal.Samples(new Random(seed), 0, deviation).Take(Rows)];
}
