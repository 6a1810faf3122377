using System.Numerics.Tensors;
using SoftSensor.Calibration.Flow;
using SoftSensor.Calibration.Flow.Design;
using SoftSensor.Calibration.Flow.Learning;
using SoftSensor.Calibration.Flow.Meters;
using SoftSensor.Calibration.Flow.Sections;
using SoftSensor.Flow;

namespace SoftSensor.Calibration.Tests.Flow;

[Trait("Category", "Slow")]
public class LayoutTests
{
    private static readonly Dictionary<string, Meter> Awkward = new()
    {
        ["one radius"] = Bench.WithRings((0.75, 4)),
        ["one line"] = Bench.WithRings((0, 1), (0.4, 2), (0.7, 2), (0.9, 2)),
        ["share a place"] = Bench.WithRings((0, 4)),
        ["near the wall"] = Bench.WithRings((0, 1), (0.6, 6), (0.99, 8)),
        ["ill-conditioned"] = Bench.WithRings((0.05, 3), (0.15, 5), (0.25, 5)),
    };

    [Theory]
    [InlineData("one radius")]
    [InlineData("one line")]
    [InlineData("share a place")]
    [InlineData("near the wall")]
    [InlineData("ill-conditioned")]
    public void An_awkward_layout_builds_by_any_method_and_warns(string warning) => Assert.All(Enum.GetValues<FlowMethod>(), method =>
    {
        var calibration = MeterFit.Of(Awkward[warning] with { Method = method });
        FlowModel model = calibration.Model;
        var developed = model.Apply(model.Developed(1e5));

        string warnings = string.Join('\n', calibration.Warnings.Select(one => one.Message));
        Assert.True(method != FlowMethod.WallLaw || warnings.Contains(warning, StringComparison.Ordinal), warnings);
        Assert.True(developed is { Covers: true, Quality: Quality.Good }, $"{method}: {developed}");
        Assert.InRange(Bench.Mild.Sections.Count(section => model.Apply(model.Behind(section.Id, 15)).Covers), 88, 100);
    });

    [Theory]
    [Trait("Category", "Simd")]
    [InlineData(5)]
    [InlineData(8)]
    [InlineData(17)]
    [InlineData(40)]
    [InlineData(64)]
    public void The_vector_pass_equals_plain_sums_for_any_count_of_probes(int count)
    {
        var random = new Random(count);
        IEnumerable<SectionPoint> scattered =
            Enumerable.Range(0, count).Select(_ => new SectionPoint(0.92 * Math.Sqrt(random.NextDouble()), 360 * random.NextDouble()));
        FlowModel model = MeterFit.Of(Bench.Meter with { Probes = Meter.Number(scattered) }).Model;
        (FlowWeights weights, double[] speeds) = (model.Weights, model.Behind("laminar-bend90-rc3-re1000-x7").Speeds);
        double[] ratios = [.. speeds.Zip(weights.Nodes[0].Profile, (speed, developed) => speed / developed)];
        double[] residuals = [.. weights.Precision.Chunk(count).Select(row => TensorPrimitives.Dot<double>(row, ratios))];

        new ReadingPass(model.Tables, weights).Run(speeds, out ProfileFeatures fast);

        double[] plain =
        [
            TensorPrimitives.Dot<double>(weights.Nodes[0].Weights, speeds), TensorPrimitives.Dot<double>(residuals, ratios),
            residuals.Select((residual, i) => residual * residual / weights.Precision[(i * count) + i]).Max(),
            .. weights.Moments.Select(moment => TensorPrimitives.Dot<double>(moment, ratios)),
        ];
        Assert.Equal(
            plain,
            [fast.Bulk, fast.Misfit, fast.WorstMisfit, fast.Flatness, fast.Waviness, fast.TiltX, fast.TiltY],
            (a, b) => Math.Abs(a - b) <= 1e-9 * Math.Abs(a));
        Assert.Equal(["probe_suspect:p02"], model.Apply(model.Developed(1e5).With(_ => 0, 1)).Flags);
    }

    [Fact]
    public void A_design_respects_its_limits_and_beats_its_starting_point()
    {
        var limits = new LayoutOptions(Clearance: 0.1, Spacing: 0.45);

        SectionPoint[] points =
            new LayoutSearch(limits, new ProbeNoise(), SectionLibrary.Shipped.Sections).Best(12, TestContext.Current.CancellationToken);

        Assert.Equal(12, points.Length);
        Assert.All(points, point => Assert.True(point.R <= 0.9 && points.Count(other => other.DistanceTo(point) < 0.45) == 1));
        Assert.InRange(Error(points), 0, 0.9 * Error(RingLayout.Even(12, onAxis: true, rings: 2, outermost: 0.9).Points));

        static double Error(SectionPoint[] layout) =>
            MeterFit.Of(Bench.Meter with { Probes = Meter.Number(layout) }).HeldOutError;
    }
}
