using System.Collections.Concurrent;
using SoftSensor.Calibration.Export;
using SoftSensor.Calibration.Flow;
using SoftSensor.Flow;

namespace SoftSensor.Cli.Tests.Export;

[Trait("Category", "Slow")]
public class MeterTests
{
    private static readonly string[] OfProbes =
    [
        "good", "bad", "probe_missing", "probe_suspect", "too_few_probes", "irregular_profile", "transition", "out_of_order",
    ];

    private static readonly string[] OfFluid = ["input_missing", "out_of_range"];

    private static readonly FlowMeterOptions Water = new() { Diameter = 0.3, KinematicViscosity = 1e-6, Probes = Spiral(7) };
    private static readonly FlowMeterOptions Air = Water with { KinematicViscosity = 1.5e-5, Diameter = 1 };

    private static readonly Dictionary<string, Func<SensorModel>> Meters = new()
    {
        ["shipped"] = () => SensorModel.Load(Shipped.PipeModel),
        ["format 1"] = () => Stored("flow-format-1"),
        ["format 2, with water's temperature"] = () => Stored("flow-format-2"),
        ["stack"] = () => Stored("stack-format-3"),
        ["formulas"] = () => SensorModel.Load(Shipped.PipeModel).Derive("mass [kg/s] = flow * density", "square = flow * flow"),
        ["4 probes"] = () => Build(Water with { Probes = Spiral(4) }),
        ["64 probes with a noise floor"] = () => Build(Water with { Probes = Spiral(64), ProbeNoiseFloor = 0.002 }),
        ["viscosity"] = () => Build(Water with { ViscosityInput = new("nu", ViscositySource.Viscosity) }),
        ["pitots, with air's temperature"] = () =>
            Build(Air with { Pitot = new(1) { Density = 1.2 }, ViscosityInput = new("t", ViscositySource.AirTemperature) }),
        ["pitots in a steady gas"] = () => Build(Air with { KinematicViscosity = 0, Pitot = new(0.84), Gas = new(29, 150, 98) }),
        ["speeds in a gas"] = () => Build(Air with { Gas = new("m", "t", "p"), Method = FlowMethod.BlackBox }),
    };

    private static readonly ConcurrentDictionary<string, (SensorModel, double[][])> Cases = [];

    public static TheoryData<string> All => [.. Meters.Keys];

    [Theory]
    [MemberData(nameof(All))]
    public void A_meter_in_C_equals_the_sensor_at_every_size_of_flow(string meter)
    {
        (SensorModel model, double[][] readings) = Case(meter);

        Assert.InRange(RelativeDifference(model, readings, isSingle: false, FlagsOf(model)), 0, 1e-9);
    }

    [Theory]
    [InlineData("shipped", Target.Clang)]
    [InlineData("shipped", Target.CortexM4)]
    [InlineData("format 1", Target.CortexM4)]
    [InlineData("format 2, with water's temperature", Target.CortexM4)]
    [InlineData("stack", Target.CortexM4)]
    [InlineData("formulas", Target.CortexM4)]
    [InlineData("4 probes", Target.Clang)]
    [InlineData("64 probes with a noise floor", Target.CortexM4)]
    [InlineData("pitots, with air's temperature", Target.Clang)]
    [InlineData("speeds in a gas", Target.Clang)]
    public void Other_compilers_and_processors_give_the_same(string meter, string compiler)
    {
        (SensorModel model, double[][] readings) = Case(meter);

        Agreement.Of(compiler, model, readings[..1500]).IsWhole(FlagsOf(model));
    }

    [Theory]
    [InlineData("shipped", Target.CortexM4)]
    [InlineData("format 1", Target.Clang)]
    [InlineData("format 2, with water's temperature", Target.CortexM4)]
    [InlineData("stack", Target.CortexM4)]
    [InlineData("stack", Target.Clang)]
    [InlineData("64 probes with a noise floor", Target.CortexM4)]
    public void Singles_are_close_enough(string meter, string compiler)
    {
        (SensorModel model, double[][] readings) = Case(meter);

        Agreement.Of(compiler, model, readings[..2500], isSingle: true).IsWhole(FlagsOf(model));
    }

    [Fact]
    public void Singles_are_as_close_for_a_small_flow() =>
        Assert.InRange(RelativeDifference(Case("shipped").Model, Case("shipped").Readings, isSingle: true, "extrapolation"), 0, 1e-4);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Measured_profiles_give_the_same(bool isSingle)
    {
        SensorModel model = SensorModel.Load(Shipped.PipeModel);
        double[][] alone = Readings.From(Repository.Shared("data/pipe-measured/readings.csv"), model);
        double[][] readings = [.. alone, .. alone.Select((reading, row) => (double[])[row, .. reading[1..]])];

        Assert.InRange(RelativeDifference(model, readings, isSingle, "good", "irregular_profile"), 0, Agreement.Tolerance);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void One_diameter_of_a_cross_cannot_stand_in_for_the_other(bool isSingle)
    {
        Probe[] cross = [.. Enumerable.Range(0, 8).Select(at => new Probe($"p{at}", at < 4 ? 0.5 : 0.85, at % 4 * 90))];
        FlowModel model = Build(Water with { Probes = cross });
        double[][] everyLoss = [.. Enumerable.Range(0, 1 << cross.Length).Select(lost => (double[])
        [
            double.NaN, .. model.DevelopedReading(1e5 + (1e3 * lost)).Select((speed, at) => ((lost >> at) & 1) == 0 ? speed : double.NaN),
        ])];

        Assert.Equal(Quality.Bad, Agreement.Expected(model, everyLoss)[0b10101010].Quality);
        Agreement.Of(Target.Gcc, model, everyLoss, isSingle).IsWhole("good", "probe_missing", "too_few_probes");
    }

    /// <summary>Requires agreement, and gives the largest difference over the size of that reading's own flow and interval.</summary>
    private static double RelativeDifference(SensorModel model, double[][] readings, bool isSingle, params string[] seen)
    {
        Answer[] expected = Agreement.Expected(model, readings);
        Answer[] found = Target.Run(Target.Gcc, new CExport(model, Target.Name, isSingle), readings).Answers;
        Agreement agreement = Agreement.Between(expected, found);
        double largest = expected.Zip(found, (first, second) => Share(first.Estimates[0], second.Estimates[0])).Max();
        TestContext.Current.TestOutputHelper?.WriteLine($"By {largest:G2} of a reading's own flow. {agreement}");
        agreement.IsWhole(seen);
        return largest;

        static double Share(Estimate first, Estimate second) =>
            new[] { first.Value - second.Value, first.Low - second.Low, first.High - second.High }.Max(Math.Abs)
            / (first.Value == 0 ? first.High : Math.Abs(first.Value));
    }

    private static (SensorModel Model, double[][] Readings) Case(string meter) => Cases.GetOrAdd(meter, _ =>
    {
        SensorModel model = Meters[meter]();
        var source = new MeterReadings(model);
        return (model, [.. source.Alone(1000), .. source.Timed(meter == "shipped" ? 36 : 6)]);
    });

    private static string[] FlagsOf(SensorModel model) =>
        [.. OfProbes, .. ((FlowModel)model).Instruments.FluidInputs is [] ? [] : OfFluid];

    private static SensorModel Stored(string name) => SensorModel.Load(Repository.File($"tests/SoftSensor.Tests/Flow/{name}.json"));

    private static FlowModel Build(FlowMeterOptions options) => new FlowMeter(options).Build().Model;

    private static Probe[] Spiral(int count) =>
        [.. Enumerable.Range(0, count).Select(at => new Probe($"p{at}", 0.9 * Math.Sqrt(at / (count - 1.0)), at * 137.5 % 360))];
}
