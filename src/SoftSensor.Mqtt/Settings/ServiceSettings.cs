using SoftSensor.Mqtt.Options;

namespace SoftSensor.Mqtt.Settings;

/// <summary>Everything that the service reads from the configuration. Other top-level keys are the host's.</summary>
internal sealed record ServiceSettings(MqttSettings Mqtt, IReadOnlyList<MqttSensorOptions> Sensors, string? StateDirectory)
{
    public const string SensorsKey = "Sensors";
    private const string MachineIdFile = "/etc/machine-id";

    /// <param name="root">The top of the configuration.</param>
    /// <param name="origin">The configuration file's full path, or whatever else tells this service from another on the machine.</param>
    /// <param name="inCode">Options that override the configuration.</param>
    public static ServiceSettings Read(SettingsReader root, string origin, SoftSensorOptions? inCode = null)
    {
        MqttSettings mqtt = MqttSettings.Read(root.Section("Mqtt"), inCode?.Mqtt, DefaultClientId(origin));
        string? stateDirectory = root.FilePath(inCode?.StateDirectory, nameof(StateDirectory));
        MqttSensorOptions[] sensors = [.. root.Named(inCode?.Sensors, MqttSensorOptions.Read, SensorsKey).Values];
        root.Section(SensorsKey).RefuseUnknownKeys();
        return sensors.Length > 0
            ? new ServiceSettings(mqtt, sensors, stateDirectory)
            : throw root.Missing(SensorsKey, "at least one sensor, with its Model, Readings and Estimates");
    }

    /// <summary>
    /// Twenty-three characters, the most that every broker accepts. Devices often share a name, so the machine's id counts too.
    /// </summary>
    private static string DefaultClientId(string origin)
    {
        // FNV-1a, because a cryptographic hash would load OpenSSL into a service that has no other use for it.
        ulong hash = $"{Environment.MachineName}\n{MachineId()}\n{origin}".Aggregate(
            0xCBF29CE484222325, (sum, letter) => (sum ^ letter) * 0x100000001B3);
        return $"softsensor-{(hash ^ (hash >> 48)) & 0xFFFF_FFFF_FFFF:x12}";
    }

    private static string MachineId()
    {
        try
        {
            return File.Exists(MachineIdFile) ? File.ReadAllText(MachineIdFile).Trim() : "";
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return "";
        }
    }
}
