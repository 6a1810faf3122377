using Microsoft.Extensions.Logging;

namespace SoftSensor.Mqtt.Hosting;

internal static partial class ServiceLog
{
    [LoggerMessage(124, LogLevel.Information, "Sensor {Sensor} now serves the new model in {Path}.")]
    public static partial void ModelSwapped(this ILogger logger, string sensor, string path);

    [LoggerMessage(125, LogLevel.Error, "Sensor {Sensor} refused its new model, and keeps the old one. {Reason}")]
    public static partial void ModelRefused(this ILogger logger, string sensor, string reason);

    [LoggerMessage(129, LogLevel.Warning, "{Detail}")]
    public static partial void ModelChanged(this ILogger logger, string detail);

    [LoggerMessage(126, LogLevel.Error, "Sensor {Sensor} failed on a message, and goes on to the next.")]
    public static partial void SensorFailed(this ILogger logger, string sensor, Exception error);

    [LoggerMessage(120, LogLevel.Warning, "{Warning}")]
    public static partial void SettingWarning(this ILogger logger, string warning);

    [LoggerMessage(127, LogLevel.Information, "Stopped, after answering {Readings} readings.")]
    public static partial void Stopped(this ILogger logger, long readings);

    [LoggerMessage(EventId = 128, Message = "{Count} more messages of the kind {Kind} were not logged.")]
    public static partial void Suppressed(this ILogger logger, LogLevel level, long count, string? kind);
}
