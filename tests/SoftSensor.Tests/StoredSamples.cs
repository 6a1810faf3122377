namespace SoftSensor.Tests;

/// <summary>Files that the tool wrote from simulated tables. They must open in every later release, so they are never made again.</summary>
internal static class StoredSamples
{
    /// <summary>
    /// NOx is 40 + load + load²/200, and 30 more on oil, with a noise of 2. The inputs are load (20 to 100), air (12 times that),
    /// draught (half of it) and fuel (gas or oil). It was fitted where stage=1.
    /// </summary>
    public static SensorModel Burner { get; } = SensorModel.Load(Path("burner-format-2.json"));

    /// <summary>The outlet settles at 20 + 4 power / flow, with a lag of 8 s. It was logged each second.</summary>
    public static SensorModel Heater { get; } = SensorModel.Load(Path("heater-memory-format-2.json"));

    /// <summary>The same heater, as a blend with feedback. Its flow was blank now and then, and a third input, room, is idle.</summary>
    public static SensorModel BlendedHeater { get; } = SensorModel.Load(Path("heater-memory-format-3.json"));

    public static string Path(string name) => Repository.File($"tests/SoftSensor.Tests/Storage/Samples/{name}");

    public static double[] BurnerAt(double load) => [load, 12 * load, load / 2, Burner.Inputs[3].IndexOfLevel("gas")];

    public static double BurnerNox(double load) => 40 + load + (load * load / 200);

    public static (Quality Quality, Estimate Estimate) Take(this Sensor sensor, double seconds, params double[] inputs)
    {
        var estimates = new Estimate[1];
        return (sensor.Update(seconds, inputs, estimates), estimates[0]);
    }

    /// <summary>The sensor as it is after a restart.</summary>
    public static Sensor Restarted(this Sensor sensor, SensorFleet fleet = null)
    {
        using var state = new MemoryStream();
        sensor.Save(state);
        state.Position = 0;
        return (fleet ?? new SensorFleet(sensor.Model, sensor.Fleet.Options)).Restore(state);
    }
}
