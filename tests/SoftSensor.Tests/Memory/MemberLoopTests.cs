using SoftSensor.Kriging;
using SoftSensor.Memory;
using SoftSensor.Memory.Feedback;
using SoftSensor.Memory.Kriged;
using SoftSensor.Memory.Members;
using SoftSensor.Regression;

namespace SoftSensor.Tests.Memory;

/// <summary>The vector loops of a model with a memory, held to plain arithmetic on random weights.</summary>
[Trait("Category", "Simd")]
public class MemberLoopTests
{
    private const int StateCount = 37;

    private readonly Random random = new(1);

    [Theory]
    [InlineData(new int[0], 0)]
    [InlineData(new[] { 1 }, StateCount)]
    [InlineData(new[] { 64, 64, 64, 64, 64 }, 20)]
    [InlineData(new[] { 33, 7, 1024, 16, 5, 100, 17 }, StateCount)]
    public void Fields_give_the_drives_of_plain_sums(int[] pointCounts, int horizon)
    {
        // Beyond the horizon a state has no weight, except for one in the trend alone and one in the last coordinate alone.
        float[] Weights() => [.. Singles(StateCount, 0.3).Select((weight, state) => state < horizon ? weight : 0)];
        ProjectedField[] fields = [.. pointCounts.Select(points => new ProjectedField(
            Table(ProjectedField.Dimensions, Weights),
            Table(ProjectedField.Dimensions, () => Singles(points, 1)),
            Table(ProjectedField.Drives, () => Singles(points, 1))))];
        (float[] trend, float[] states, float[] drives) = (Weights(), Singles(StateCount, 1), new float[ProjectedField.Drives]);
        if (fields is [.., var last])
        {
            (trend[^1], last.Projection[^1][^3]) = (0.5f, 0.5f);
        }

        new FieldSum(fields, trend).FindDrives(states, drives);

        double Dot(float[] weights) => weights.Zip(states, (weight, state) => (double)weight * state).Sum();
        double Drive(ProjectedField field, int drive) => field.Weights[drive].Index().Sum(point =>
        {
            double halvings = Math.Sqrt(field.Projection.Zip(field.Centres, (axis, at) => Square(Dot(axis) - at[point.Index])).Sum());
            return point.Item * (1 + (halvings * Math.Log(2))) * double.Exp2(-halvings);
        });
        Assert.All(drives, (value, at) => Assert.Equal(fields.Sum(field => Drive(field, at)) + (at == 0 ? Dot(trend) : 0), value, 2e-5));
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(5, 49)]
    [InlineData(16, 188)]
    [InlineData(StateDomain.MaxTaps, 97)]
    public void A_history_is_as_far_as_its_nearest_anchor(int tapCount, int anchorCount)
    {
        int[] taps = [.. Enumerable.Range(0, tapCount).Select(_ => random.Next(StateCount))];
        double[] whitening = [.. Singles(tapCount * (tapCount + 1) / 2, 1)];
        float[][] histories = Table(anchorCount, () => Singles(StateCount, 1));
        double[] Whitened(float[] states)
        {
            double[] whitened = new double[tapCount];
            Domain.Whiten(whitening, [.. taps.Select(tap => states[tap])], whitened);
            return whitened;
        }

        double[][] anchors = [.. histories.Select(Whitened)];
        var domain = new StateDomain(taps, whitening, PointSet.FromRows(anchors), Radius: 1);

        Assert.All([.. histories, .. Table(20, () => Singles(StateCount, 2)), new float[StateCount]], states =>
        {
            double[] point = Whitened(states);
            double plain = Math.Sqrt(anchors.Min(anchor => anchor.Zip(point).Sum(axis => Square(axis.First - axis.Second))));
            Assert.Equal(plain, domain.Distance(states), 2e-5);
        });
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(5, 4)]
    [InlineData(9, FeedbackNetwork.MaxInputs)]
    public void Networks_step_together_as_each_does_alone_and_within_its_bounds(int count, int tapCount)
    {
        const int States = FeedbackNetwork.States;
        double[] bounds = [-0.2, -0.4, -9, -0.1, 0.3, 9, 0.2, 0.5];
        FeedbackNetwork[] networks =
            [.. Enumerable.Range(0, count).Select(_ => new FeedbackNetwork(Singles(FeedbackNetwork.WeightCount(tapCount), 0.2), bounds))];
        var member = new FeedbackMember([.. Enumerable.Range(0, tapCount)], stride: 1, [.. networks.Select(one => (one, 1.0 / count))]);
        double[] state = new double[member.StateCount];
        member.Start(Singles(tapCount, 1), state);

        for (int step = 0; step < 20; step++)
        {
            double[][] before = [.. state[(1 + tapCount)..].Chunk(2 * States).Select(both => both[States..])];
            float[] inputs = Singles(tapCount, 1);

            Opinion opinion = member.Advance(inputs, steps: 1, state);

            (double mean, List<double> after) = (0, []);
            foreach ((FeedbackNetwork network, double[] own) in networks.Zip(before))
            {
                float[] signal = [.. new float[States], 1, .. inputs, .. new float[FeedbackNetwork.MaxInputs - tapCount]];
                float[] results = new float[FeedbackNetwork.Results];
                network.Evaluate(signal, own, results, []);
                mean += (double)results[States] / count;
                after.AddRange([.. own, .. own.Select((value, index) => network.Bounded(index, value + results[index]))]);
            }

            Assert.Equal(after, state[(1 + tapCount)..]);
            Assert.Equal(mean, opinion.Value, 1e-12);
        }
    }

    private static double Square(double value) => value * value;

    private static float[][] Table(int rows, Func<float[]> row) => [.. Enumerable.Range(0, rows).Select(_ => row())];

    private float[] Singles(int count, double size) =>
        [.. Enumerable.Range(0, count).Select(_ => (float)(size * ((2 * random.NextDouble()) - 1)))];
}
