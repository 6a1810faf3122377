using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Flow;
using SoftSensor.Calibration.Tables;

namespace SoftSensor.Mqtt.Tests.Serving;

/// <summary>One model of each kind, made once from the shipped meter and the simulated engine.</summary>
internal static class RealModels
{
    private static readonly Dictionary<string, Lazy<SensorModel>> Models = new()
    {
        ["flow"] = new(() => FlowMeter.Read(Repository.File("config/meter.json")).Build().Model),
        ["memory"] = new(() => SensorModel.Load(Repository.File("config/models/simulated-drive.json"))),
        ["auto"] = new(() => Engine(FitMethod.Auto)),
        ["gp"] = new(() => Engine(FitMethod.Gp)),
        ["geostat"] = new(() => Engine(FitMethod.Geostat)),
    };

    public static SensorModel Of(string kind) => Models[kind].Value;

    private static SensorModel Engine(FitMethod method) => ModelFitter.Fit(
        Table.Read(Repository.File("config/engine/simulated-validation.csv")),
        new FitOptions(["air_flap", "rail_pressure", "fuel_mass", "injection_timing", "speed", "egr", "manifold_pressure"], ["NOx", "CO"])
        {
            Method = method,
        }).Model;
}
