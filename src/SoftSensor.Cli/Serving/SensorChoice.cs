using System.CommandLine;
using SoftSensor.Mqtt.Link.Messages;
using SoftSensor.Mqtt.Options;
using SoftSensor.Mqtt.Settings;

namespace SoftSensor.Cli.Serving;

/// <summary>A command's <c>--sensor</c>: which of the configured sensors it is about.</summary>
internal static class SensorChoice
{
    public static Option<string> Option() =>
        new("--sensor") { Description = "Use this sensor, if the configuration has more than one.", HelpName = "name" };

    public static MqttSensorOptions Pick(ServiceSettings service, string? name)
    {
        string[] names = [.. service.Sensors.Select(sensor => sensor.Name)];
        return name is null
            ? service.Sensors is [var only] ? only
            : throw new InvalidInputException($"Choose a sensor with --sensor: {string.Join(", ", names)}.")
            : service.Sensors.FirstOrDefault(sensor => sensor.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
                ?? throw new InvalidInputException(
                    $"There is no sensor '{name}'. The configuration has {string.Join(", ", names)}.{Spelling.Hint(name, names)}");
    }

    /// <summary>The topic on which the sensor reads an asset, whose name stands in for every wildcard.</summary>
    public static string ReadingsTopic(MqttSensorOptions sensor, string asset)
    {
        string? filter = sensor.Readings;
        if (filter is null || filter.Contains("{input}", StringComparison.OrdinalIgnoreCase)
            || filter.StartsWith("spBv1.0/", StringComparison.Ordinal))
        {
            throw new InvalidInputException(
                $"Sensor {sensor.Name} has no Readings topic that takes whole readings as JSON, which is all that this command sends.");
        }

        return RequireTopic(
            "--asset", string.Join('/', TopicFilter.Parse(filter).Levels.Select(level => level is "+" or "#" ? asset : level)));
    }

    public static string RequireTopic(string option, string topic)
    {
        try
        {
            TopicFilter.RequireSendable(topic);
            return topic.AsSpan().ContainsAny('+', '#')
                ? throw new FormatException("holds a wildcard, + or #, and so cannot be published to")
                : topic;
        }
        catch (FormatException error)
        {
            throw new InvalidInputException($"The topic '{topic}' {error.Message}. Check {option}.", error);
        }
    }
}
