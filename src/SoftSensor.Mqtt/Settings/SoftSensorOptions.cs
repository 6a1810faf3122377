namespace SoftSensor.Mqtt.Options;

/// <summary>
/// The service's settings, given in code. Each has the name, the meaning and the limits of the setting in a configuration file,
/// and one left null has its default. They are checked as the host starts, and a mistake is an <see cref="InvalidInputException"/>.
/// </summary>
public sealed class SoftSensorOptions
{
    /// <summary>The broker, and how to talk to it.</summary>
    public BrokerOptions Mqtt { get; } = new();

    /// <summary>The sensors, by name.</summary>
    public IDictionary<string, MqttSensorOptions> Sensors { get; } =
        new Dictionary<string, MqttSensorOptions>(StringComparer.OrdinalIgnoreCase);

    /// <summary>The folder in which corrections, totals and memory survive a restart. By default they do not.</summary>
    public string? StateDirectory { get; set; }
}
