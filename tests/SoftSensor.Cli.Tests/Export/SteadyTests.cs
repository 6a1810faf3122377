using SoftSensor.Calibration.Export;
using SoftSensor.Kriging;

namespace SoftSensor.Cli.Tests.Export;

[Trait("Category", "Slow")]
public class SteadyTests
{
    public static TheoryData<string> Compilers => [Target.Gcc, Target.Clang, Target.CortexM4];

    public static TheoryData<CovarianceFamily> Families => [.. Enum.GetValues<CovarianceFamily>()];

    [Theory]
    [MemberData(nameof(Compilers))]
    public void The_shipped_engine_equals_the_sensor(string compiler)
    {
        SensorModel model = SensorModel.Load(Shipped.EngineModel);

        Agreement.Of(compiler, model, WithSpoilt(Readings.From(Shipped.EnginePoints, model)))
            .IsWhole("good", "extrapolation", "input_missing", "out_of_range", "bad");
    }

    [Theory]
    [MemberData(nameof(Compilers))]
    public async Task A_compact_model_equals_the_sensor_in_doubles_and_nearly_so_in_singles(string compiler)
    {
        using Plant plant = Plant.Steady(120), later = Plant.Steady(150, seed: 2);
        SensorModel model = await plant.Fit("--inputs", "a,b,c,fuel", "--outputs", "y,z", "--compact");
        double[][] readings = Readings.From(later.Path, model);

        Agreement.Of(compiler, model, WithSpoilt(readings)).IsWhole("good", "extrapolation");
        Assert.InRange(Agreement.Of(compiler, model, readings, isSingle: true).Difference, 0, 0.001);
    }

    // Without the constant taken out of its covariances, this smooth model is off by 2% of its spread.
    [Theory]
    [MemberData(nameof(Compilers))]
    public void Singles_keep_a_smooth_model_within_half_a_percent(string compiler)
    {
        SensorModel model = SensorModel.Load(Shipped.EngineModel);

        Agreement agreement = Agreement.Of(compiler, model, Readings.From(Shipped.EnginePoints, model), isSingle: true);

        Assert.InRange(agreement.Difference, 1e-6, 0.005);
        Assert.Equal(1, agreement.SameQualities);
    }

    [Theory]
    [MemberData(nameof(Compilers))]
    public async Task Texts_related_inputs_and_conditions_are_checked_as_the_sensor_checks_them(string compiler)
    {
        using Plant plant = Plant.Steady(90), later = Plant.Steady(150, seed: 2);
        SensorModel model = await plant.Fit(
            "--inputs", "a,b,c,fuel", "--outputs", "y,z", "--where", "mode=1", "--where", "b<1.95", "--where", "fuel!=peat");
        double[][] readings = WithSpoilt(Readings.From(later.Path, model));

        Agreement.Of(compiler, model, [.. readings.Where(reading => !double.IsNaN(reading[^1]))])
            .IsWhole("good", "input_suspect", "unknown_level", "outside_condition");
    }

    [Fact]
    public async Task A_condition_that_the_caller_has_not_set_is_listed_in_the_header_and_is_never_good()
    {
        using Plant plant = Plant.Steady();
        var export = new CExport(await plant.Fit("--inputs", "a,b", "--outputs", "y", "--where", "mode=1"), Target.Name);

        Answer[] answers = Target.Run(Target.Gcc, export, [[0, 1100, 1.5, double.NaN], [0, 1100, 1.5, 1], [0, 1100, 1.5, 0]]).Answers;

        Assert.Equal([Quality.Uncertain, Quality.Good, Quality.Bad], answers.Select(answer => answer.Quality));
        Assert.Equal([Agreement.BitsOf("condition_unknown"), 0, Agreement.BitsOf("outside_condition")], answers.Select(one => one.Flags));
        Assert.Contains("The model holds only where mode=1", export.Header);
    }

    [Theory]
    [MemberData(nameof(Families))]
    public Task Every_family_of_covariance_is_exported(CovarianceFamily family) => Agrees(
        "--covariance", CText.Constant(family.ToString()).Replace('_', '-').ToLowerInvariant() + (family == default ? "+gaussian" : ""),
        "--trend", $"{Math.Max(0, family.RequiredTrendDegree())}");

    [Theory]
    [InlineData("--method", "gp")]
    [InlineData("--method", "geostat")]
    [InlineData("--mean", "3")]
    [InlineData("--trend", "3")]
    [InlineData("--drift", "c")]
    [InlineData("--distance", "scaled", "--covariance", "spherical+nugget", "--fix", "noise=0")]
    [InlineData("--covariance", "exponential+nugget", "--block", "a=20")]
    [InlineData("--covariance", "linear", "--trend", "1", "--block", "b=0.2")]
    public Task Every_kind_of_kriging_is_exported(params string[] options) => Agrees(options);

    [Fact]
    public async Task Cokriging_is_exported()
    {
        using Plant plant = Plant.Steady();
        SensorModel model = await plant.Fit("--inputs", "a,b", "--outputs", "rare", "--cokrige", "z");

        Agreement.Of(Target.Gcc, model, WithSpoilt(Readings.From(plant.Path, model))).IsWhole("good", "bad");
    }

    [Fact]
    public async Task A_table_too_long_for_one_system_is_exported()
    {
        using Plant plant = Plant.Steady(2500), later = Plant.Steady(seed: 2);
        SensorModel model = await plant.Fit("--inputs", "a,b", "--outputs", "y");

        Agreement.Of(Target.Gcc, model, WithSpoilt(Readings.From(later.Path, model))).IsWhole("good", "bad");
    }

    [Fact]
    public async Task A_constant_input_and_a_constant_output_are_exported()
    {
        using var plant =
            new Plant("a,zero,y,still", Enumerable.Range(0, 20).Select(row => new object[] { row, 0, Math.Sin(row / 4.0), 7 }));
        SensorModel model = await plant.Fit("--inputs", "a,zero", "--outputs", "y,still");

        Agreement.Of(Target.Clang, model, [[0, 3.5, 0], [0, 9.5, 0], [0, 5, 1], [0, 5, 1e6], [0, 30, 1e6]]).IsWhole("good", "out_of_range");
    }

    private static async Task Agrees(params string[] options)
    {
        using Plant plant = Plant.Steady(), later = Plant.Steady(seed: 2);
        SensorModel model = await plant.Fit(["--inputs", "a,b", "--outputs", "y", .. options]);

        // A nugget shows only at the calibration's own points.
        Agreement.Of(Target.Gcc, model, [.. Readings.From(plant.Path, model), .. WithSpoilt(Readings.From(later.Path, model))])
            .IsWhole("good", "bad");
    }

    private static double[][] WithSpoilt(double[][] readings) => [.. readings, .. Readings.Spoilt([.. readings, .. readings], share: 1)];
}
