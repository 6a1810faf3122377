using MathNet.Numerics.Distributions;
using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Calibration.Fitting.Logs.Feedback;
using SoftSensor.Calibration.Fitting.Logs.Lagged;
using SoftSensor.Calibration.Fitting.Logs.Rows;
using SoftSensor.Memory.Feedback;
using static SoftSensor.Memory.Feedback.FeedbackNetwork;

namespace SoftSensor.Calibration.Tests.Fitting;

/// <summary>A network with random weights, held to plain arithmetic.</summary>
[Trait("Category", "Simd")]
public class FeedbackTests
{
    private const int Inputs = 2;

    private static readonly double[] Bounds = [-9, -9, -9, -9, 9, 9, 9, 9];

    [Fact]
    public void A_step_is_what_its_weights_say()
    {
        FeedbackNetwork network = Random(seed: 1);
        double[] signal = [0.3, -0.2, 0.5, 0.1, 1, 0.7, -0.4], states = [.. signal[..States], .. new double[States]];
        double Weight(int row, int column) => network.Weights[(row * Width) + column];
        double Sum(int unit) => signal.Index().Sum(place => Weight(HiddenRow + place.Index, unit) * place.Item);
        double Result(int index) => signal.Index().Sum(place => Weight(LinearRow + index, place.Index) * place.Item)
            + Enumerable.Range(0, Width).Sum(unit => Weight(UnitRow + index, unit) * Sum(unit) / double.Hypot(1, Sum(unit)));

        double output = network.Step([.. signal.Select(value => (float)value), .. new float[Width - signal.Length]], states);

        Assert.Equal(Result(States), output, 1e-5);
        Assert.All(states[States..], (value, index) => Assert.Equal(signal[index] + Result(index), value, 1e-5));
    }

    [Fact]
    public void The_derivatives_through_a_whole_run_are_those_of_finite_differences()
    {
        (EvenLog log, _) = Even();
        (var pass, FeedbackNetwork network) = (new FeedbackPass(log), Random(seed: 2));
        int[] steps = [1, 7, 30], cells = [.. Enumerable.Range(0, network.Weights.Length).Where(cell => network.Weights[cell] != 0)];
        double[] gradient = new double[cells.Length];
        _ = pass.Run(network, steps, (_, byWeight) =>
        {
            for (int index = 0; index < cells.Length; index++)
            {
                gradient[index] += byWeight[cells[index]];
            }
        });

        // The pass is in singles, so the step is long and the tolerance wide.
        FiniteDifferences.AssertGradient(Sum, [.. cells.Select(cell => network.Weights[cell])], gradient, tolerance: 2e-3, step: 1.0 / 512);

        double Sum(double[] values)
        {
            float[] weights = new float[network.Weights.Length];
            cells.Zip(values).ToList().ForEach(one => weights[one.First] = (float)one.Second);
            return pass.Run(new(weights, Bounds), steps).Sum();
        }
    }

    [Fact]
    public void The_member_runs_as_it_was_trained()
    {
        (EvenLog log, float[][] inputs) = Even();
        FeedbackNetwork network = Random(seed: 3);
        var member = new FeedbackMember([0, 1], stride: 1, [(network, 1)]);
        double[] state = new double[member.StateCount];

        Assert.All(new FeedbackPass(log).Run(network, [.. Enumerable.Range(0, log.Runs[0].End)]), (trained, step) =>
            Assert.Equal(trained, (step == 0 ? member.Start(inputs[0], state) : member.Advance(inputs[step], 1, state)).Value, 1e-5));
    }

    [Theory]
    [InlineData(4)]
    [InlineData(5)]
    [InlineData(6)]
    public void The_steady_state_is_where_a_long_run_ends(int seed)
    {
        var member = new FeedbackMember([0, 1], stride: 1, [(Random(seed), 1)]);
        (double[] state, float[] inputs) = (new double[member.StateCount], [0.8f, -1.1f]);
        double steady = member.Advance(inputs, double.PositiveInfinity, state).Value;
        _ = member.Start(inputs, state);

        Assert.Equal(steady, Enumerable.Range(0, 500).Select(_ => member.Advance(inputs, 1, state).Value).ToArray()[^1], 1e-4);
    }

    [Fact]
    public void An_unstable_network_stays_within_its_bounds_whatever_the_step()
    {
        FeedbackNetwork network = Random(seed: 7, pull: -0.5);
        var member = new FeedbackMember([0, 1], stride: 1, [(network, 1)]);
        double[] state = new double[member.StateCount];
        _ = member.Start([1, 1], state);

        Assert.All(new[] { 1, 0.3, 1e9, 0, 1.05, 40, double.PositiveInfinity, 1 }, steps =>
        {
            Assert.InRange(member.Advance([3, -3], steps, state).Value, -100, 100);
            Assert.All(state, number => Assert.InRange(number, -10, 10));
        });
    }

    /// <summary>A network whose states are pulled back to 0 by this share in each step.</summary>
    private static FeedbackNetwork Random(int seed, double pull = 0.2)
    {
        var random = new Random(seed);
        float[] weights = [.. Enumerable.Range(0, WeightCount(Inputs)).Select(cell => Math.DivRem(cell, Width) switch
        {
            ( >= HiddenRow, _) => Normal.Sample(random, 0, 0.5),
            ( >= LinearRow, >= FirstInput + Inputs) or ( >= StartRow, < States) => 0,
            ( >= StartRow or UnitRow + States or LinearRow + States, _) => Normal.Sample(random, 0, 0.3),
            var (row, column) => Normal.Sample(random, row == LinearRow + column ? -pull : 0, 0.02),
        }).Select(weight => (float)weight)];
        return new(weights, Bounds);
    }

    private static (EvenLog Log, float[][] Inputs) Even()
    {
        Bench bench = LogPlants.Log(LogPlants.Lagging(5), 400, seed: 1, Inputs, dwell: 2);
        FitOptions options = bench.Options with { Time = "time" };
        var rows = new LogRows(TrainingColumns.Read(new TableStack([bench.Table]), options), options, []);
        var prepared = PreparedLog.Of(rows, options, CancellationToken.None);
        float[][] inputs = prepared.Lagged.Plain([0, 1]);
        var targets = new Targets(prepared.Lagged, rows, 0, prepared.Sample.Outputs[0].Scaling);
        return (new EvenLog(prepared.Lagged, inputs, targets, stride: 1), inputs);
    }
}
