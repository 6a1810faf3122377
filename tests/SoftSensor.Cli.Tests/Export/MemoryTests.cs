using SoftSensor.Calibration.Export;
using SoftSensor.Memory;
using SoftSensor.Memory.Linear;
using SoftSensor.Memory.Members;

namespace SoftSensor.Cli.Tests.Export;

[Trait("Category", "Slow")]
public class MemoryTests
{
    private static readonly Lazy<Task<(SensorModel Model, double[][] Later)>> Fitted = new(async () =>
    {
        using Plant plant = Plant.Log(1500, seed: 1), later = Plant.Log(1200, seed: 2);
        SensorModel model = await plant.Fit("--inputs", "a,b,idle,gappy", "--outputs", "y,z", "--time", "time", "--between", "none");
        return (model, Readings.From(later.Path, model, "time"));
    });

    public static MatrixTheoryData<string, bool> Targets => new([Target.Gcc, Target.Clang, Target.CortexM4], [false, true]);

    [Theory]
    [MemberData(nameof(Targets))]
    public void The_shipped_drive_of_format_2_equals_the_sensor(string compiler, bool isSingle)
    {
        SensorModel model = SensorModel.Load(Shipped.DriveModel);

        Agreement.Of(compiler, model, Readings.Spoilt(Readings.From(Shipped.DriveLog, model, "time"), 0.03), isSingle)
            .IsWhole("good", "warming_up", "input_missing", "out_of_range", "bad");
    }

    [Theory]
    [MemberData(nameof(Targets))]
    public async Task A_blend_that_can_do_without_inputs_equals_the_sensor(string compiler, bool isSingle)
    {
        (SensorModel model, double[][] later) = await Fitted.Value;

        Agreement.Of(compiler, model, Readings.Spoilt(later, 0.05), isSingle)
            .IsWhole("good", "warming_up", "extrapolation", "input_missing", "out_of_range", "bad");
    }

    [Theory]
    [InlineData(Target.Gcc)]
    [InlineData(Target.CortexM4)]
    public async Task Uneven_steps_gaps_and_readings_that_stand_alone_equal_the_sensor(string compiler)
    {
        (SensorModel model, double[][] later) = await Fitted.Value;
        (Random random, double seconds) = (new(3), 1.7e9);
        double[] steps = [0.5, 0.5, 0.5, 0.5, 0.52, 0.3, 0.05, 1.1, 2];

        Agreement.Of(compiler, model, [.. later.Select((reading, row) => (double[])[
            row % 37 == 5 ? double.NaN : seconds += row % 300 == 299 ? 1e4 * row : row % 100 == 99 ? 12 : steps[random.Next(steps.Length)],
            .. reading[1..]])]).IsWhole("good", "warming_up");
    }

    [Fact]
    public void Every_kind_of_member_is_exported()
    {
        var heater = (MemoryModel)SensorModel.Load(Repository.File("tests/SoftSensor.Tests/Storage/Samples/heater-memory-format-3.json"));
        MemoryOutput output = heater.Responses[0];
        var linear = new LinearMember([.. Enumerable.Range(0, heater.Chain.Count + 1).Select(at => 0.05f * MathF.Cos(at))]);
        Part[] parts = [.. output.Blend.Parts.Select(part => part with { Share = 0.8 * part.Share }), new(linear, 0.2, DeadSteps: 600)];
        var model = new MemoryModel(
            heater.Present, heater.StepSeconds, heater.Chain, [output with { Blend = output.Blend with { Parts = parts } }]);
        double[] typical = model.GetTypicalReading();

        Assert.Equal(
            typeof(Member).Assembly.GetTypes().Where(type => type.IsSubclassOf(typeof(Member))).Select(type => type.Name).Order(),
            parts.Select(part => part.Member.GetType().Name).Distinct().Order());
        Agreement.Of(Target.Gcc, model, [.. Enumerable.Range(0, 900).Select(row => (double[])[
            row * model.StepSeconds, .. typical.Select((value, input) => value * (1 + (0.3 * Math.Sin((row / 9.0) + input))))])]).IsWhole();
    }

    [Fact]
    public async Task A_few_older_readings_change_nothing_as_in_the_sensor()
    {
        (SensorModel model, double[][] later) = await Fitted.Value;

        Agreement.Of(Target.Gcc, model, [.. later[..300], .. later[290..296], .. later[300..400], later[100], .. later[400..500]])
            .IsWhole("good", "out_of_order");
    }

    [Theory]
    [InlineData("set back")]
    [InlineData("one far ahead")]
    [InlineData("stopped")]
    [InlineData("coarse")]
    [InlineData("in milliseconds")]
    public async Task A_faulty_clock_is_not_good_until_the_estimates_are_right_again(string fault)
    {
        (SensorModel model, double[][] later) = await Fitted.Value;
        double[][] faulty = [.. later.Select((reading, row) => (double[])[(fault, row) switch
        {
            ("set back", >= 400) => reading[0] - 1000,
            ("one far ahead", 400) => 1e7,
            ("stopped", >= 400 and < 460) => later[400][0],
            ("coarse", >= 400 and < 460) => later[row / 4 * 4][0],
            ("in milliseconds", _) => reading[0] + (999 * later[Math.Clamp(row - 400, 0, 60)][0]),
            _ => reading[0],
        }, .. reading[1..]])];

        Answer[] right = Agreement.Expected(model, later), found = Target.Run(Target.Gcc, new CExport(model, Target.Name), faulty).Answers;

        Assert.Contains(found[400..460], answer => answer.Quality == Quality.Uncertain);
        Assert.Contains(found[^100..], answer => answer.Quality == Quality.Good);
        Assert.All(right.Zip(found).Where(pair => pair.Second.Quality == Quality.Good), pair => Assert.All(
            pair.First.Estimates.Zip(pair.Second.Estimates), one => Assert.InRange(one.Second.Value, one.First.Low, one.First.High)));
    }
}
