using SoftSensor.Formulas;

namespace SoftSensor.Cli.Tests.Export;

[Trait("Category", "Slow")]
public class FormulaTests
{
    private static readonly string[] Definitions =
    [
        "rate [g/s] = y * c / 3600", "root = -sqrt(y - 2) + ln(z) - exp(y / 4)", "waves = sin(4 * y) * cos(3 * z) + abs(y - 3)",
        "powers = (y - 3) ^ 2 + z ^ (y / 4) + c ^ -1", "ends = min(y, 3) - max(z, c) + interval(c, 0.9 * c, 1.1 * c)",
        "share = y / (1 + y)", "hump = y * (6 - y) + z * z", "pole = 1 / (y - 3)", "inverse = (y - 2) ^ -1",
        "cancelled = y * z / y",
    ];

    [Theory]
    [InlineData(Target.Gcc)]
    [InlineData(Target.Clang)]
    [InlineData(Target.CortexM4)]
    public async Task Every_operation_gives_the_value_and_the_interval_of_the_sensor(string compiler)
    {
        using Plant plant = Plant.Steady(), later = Plant.Steady(200, seed: 2);
        IEnumerable<string> defined = Definitions.Prepend("ratio = a / b").SelectMany(text => new[] { "--define", text });
        SensorModel model = await plant.Fit(["--inputs", "a,ratio", "--outputs", "y,z", .. defined]);

        Assert.Equal(
            Enum.GetValues<Operation>(),
            FormulaSet.Of(model).All.SelectMany(one => one.Steps).Select(step => step.Operation).Distinct().Order());
        Agreement.Of(compiler, model, Readings.Spoilt(Readings.From(later.Path, model), 0.4))
            .IsWhole("good", "undefined", "input_missing", "out_of_range");
    }

    [Fact]
    public void An_estimate_that_cancels_adds_nothing_to_the_interval_however_rounding_falls()
    {
        SensorModel model = SensorModel.Load(Shipped.EngineModel).Derive("same = NOx * smoke / NOx");
        (Estimator estimator, var estimates) = (model.CreateEstimator(), new Estimate[model.Outputs.Count]);

        foreach (double[] reading in Readings.From(Shipped.EnginePoints, model))
        {
            estimator.Estimate(reading.AsSpan(1), estimates);
            Assert.Equal(estimates[1].High, estimates[^1].High, 1e-12);
            Assert.Equal(estimates[1].Low, estimates[^1].Low, 1e-12);
        }
    }

    [Fact]
    public async Task A_model_whose_only_formula_says_how_its_output_was_measured_is_exported()
    {
        using Plant plant = Plant.Steady();
        SensorModel model = await plant.Fit("--inputs", "a,b", "--outputs", "twice", "--define", "twice = 2 * y");

        Agreement.Of(Target.Clang, model, Readings.From(plant.Path, model)).IsWhole("good");
    }

    [Fact]
    public void Formulas_round_a_memory_equal_the_sensor()
    {
        SensorModel model = SensorModel.Load(Shipped.DriveModel).Derive("rate [g/s] = NOx * speed * fuel_mass / 2e7");

        Agreement.Of(Target.CortexM4, model, Readings.Spoilt(Readings.From(Shipped.DriveLog, model, "time"), 0.02)).IsWhole("good", "bad");
    }
}
