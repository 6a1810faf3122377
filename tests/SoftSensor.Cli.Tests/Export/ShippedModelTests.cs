namespace SoftSensor.Cli.Tests.Export;

[Trait("Category", "Slow")]
public class ShippedModelTests
{
    public static MatrixTheoryData<string, bool> Targets => new([Target.Gcc, Target.Clang, Target.CortexM4], [false, true]);

    [Theory]
    [MemberData(nameof(Targets))]
    public void A_steady_model_in_C_equals_the_sensor(string compiler, bool isSingle)
    {
        SensorModel model = SensorModel.Load(Shipped.EngineModel);
        double[][] points = Readings.From(Shipped.EnginePoints, model);

        Agreement.Of(compiler, model, [.. points, .. Readings.Spoilt([.. points, .. points], 1)], isSingle)
            .IsWhole("good", "extrapolation", "input_missing", "out_of_range", "bad");
    }

    [Theory]
    [MemberData(nameof(Targets))]
    public void A_memory_in_C_equals_the_sensor(string compiler, bool isSingle)
    {
        SensorModel model = SensorModel.Load(Shipped.DriveModel);

        Agreement.Of(compiler, model, Readings.Spoilt(Readings.From(Shipped.DriveLog, model, "time"), 0.03), isSingle)
            .IsWhole("good", "warming_up", "input_missing", "out_of_range", "bad");
    }
}
