using Microsoft.Extensions.Logging;

namespace SoftSensor.Mqtt.Sensors;

/// <summary>What a pipeline logs. The service limits the rate of each event.</summary>
internal static partial class SensorLog
{
    [LoggerMessage(100, LogLevel.Warning, "Sensor {Sensor} has no estimate for {Topic}: {Flags}.")]
    public static partial void NoEstimate(this ILogger log, string sensor, string topic, string flags);

    [LoggerMessage(101, LogLevel.Information, "Sensor {Sensor} ignored a retained message on {Topic}, because its age is unknown.")]
    public static partial void RetainedIgnored(this ILogger log, string sensor, string topic);

    [LoggerMessage(102, LogLevel.Warning, "Sensor {Sensor} cannot answer the asset '{Asset}', because that name in '{Template}' makes no valid topic.")]
    public static partial void Unroutable(this ILogger log, string sensor, string asset, string template);

    [LoggerMessage(103, LogLevel.Warning, "Sensor {Sensor} has {Limit} assets, and will remember nothing of further ones. Raise MaxAssets, or narrow the filter.")]
    public static partial void TooManyAssets(this ILogger log, string sensor, int limit);
}
