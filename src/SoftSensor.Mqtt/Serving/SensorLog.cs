using Microsoft.Extensions.Logging;

namespace SoftSensor.Mqtt.Serving;

/// <summary>What a pipeline logs. The service limits the rate of each event.</summary>
internal static partial class SensorLog
{
    [LoggerMessage(100, LogLevel.Warning, "Sensor {Sensor} has no estimate for {Topic}: {Flags}.")]
    public static partial void NoEstimate(this ILogger log, string sensor, string topic, string flags);

    [LoggerMessage(101, LogLevel.Information, "Sensor {Sensor} ignored a retained message on {Topic}, because its age is unknown.")]
    public static partial void RetainedIgnored(this ILogger log, string sensor, string topic);

    [LoggerMessage(
        102,
        LogLevel.Warning,
        "Sensor {Sensor} cannot answer the asset '{Asset}', because that name in '{Template}' makes no valid topic.")]
    public static partial void Unroutable(this ILogger log, string sensor, string asset, string template);

    [LoggerMessage(103, LogLevel.Warning, "Sensor {Sensor} remembers nothing of an asset beyond its first {Limit}, "
        + "or with a name of over {LongestName} characters. Raise {Setting}, or narrow the filter.")]
    public static partial void TooManyAssets(this ILogger log, string sensor, int limit, int longestName, string setting);

    [LoggerMessage(104, LogLevel.Error, "Sensor {Sensor}: the host's handler of estimates failed.")]
    public static partial void ObserverFailed(this ILogger log, string sensor, Exception error);

    [LoggerMessage(105, LogLevel.Error, "Sensor {Sensor}: the host's own payload format failed.")]
    public static partial void FormatFailed(this ILogger log, string sensor, Exception error);

    [LoggerMessage(
        106, LogLevel.Warning, "Sensor {Sensor} read one reading of a message that holds more. Set Batch to their array's path.")]
    public static partial void ReadingsPassedOver(this ILogger log, string sensor);

    [LoggerMessage(
        115, LogLevel.Warning, "Sensor {Sensor}: {Output} measured {Measured:G6}, which is set aside as {Verdict}. Check the analyser.")]
    public static partial void ReferenceSetAside(this ILogger log, string sensor, string output, double measured, string verdict);

    [LoggerMessage(116, LogLevel.Information, "Sensor {Sensor} has forgotten the references of the asset '{Asset}', as it was asked to.")]
    public static partial void CorrectionReset(this ILogger log, string sensor, string asset);

    [LoggerMessage(110, LogLevel.Warning, "Sensor {Sensor} ignored a reference for the asset '{Asset}', because {Reason}.")]
    public static partial void ReferenceIgnored(this ILogger log, string sensor, string asset, string reason);

    [LoggerMessage(
        111,
        LogLevel.Warning,
        "Sensor {Sensor}: {Output} measured {Measured:G6}, where {Low:G6} to {High:G6} was expected. "
            + "It is a likely outlier, and is not applied unless later references agree.")]
    public static partial void Outlier(this ILogger log, string sensor, string output, double measured, double low, double high);

    [LoggerMessage(
        112,
        LogLevel.Warning,
        "Sensor {Sensor}: {Output} is in an atypical regime. "
            + "Several references agree, the last with {Measured:G6} against an estimate of {Estimate:G6}, and estimates now follow them.")]
    public static partial void AtypicalRegime(this ILogger log, string sensor, string output, double measured, double estimate);

    [LoggerMessage(
        113,
        LogLevel.Information,
        "Sensor {Sensor}: {Output} measured {Measured:G6}, which is back at its earlier level. The regime has ended.")]
    public static partial void RegimeEnded(this ILogger log, string sensor, string output, double measured);

    [LoggerMessage(
        114, LogLevel.Information, "Sensor {Sensor} has a new model, to which the corrections of {Count} asset(s) do not apply.")]
    public static partial void CorrectionsSetAside(this ILogger log, string sensor, int count);

    [LoggerMessage(
        120,
        LogLevel.Warning,
        "Sensor {Sensor}: the state file '{Path}' is damaged, first at line {Line}. "
            + "The corrections of {Count} asset(s) could be read, and the file is kept as '{Copy}'.")]
    public static partial void StateDamaged(this ILogger log, string sensor, string path, int line, int count, string copy);

    [LoggerMessage(121, LogLevel.Error, "Sensor {Sensor} cannot save its state to '{Path}', and will try again: {Cause}")]
    public static partial void StateNotSaved(this ILogger log, string sensor, string path, string cause);

    [LoggerMessage(
        122,
        LogLevel.Warning,
        "Sensor {Sensor}: another instance is writing '{Path}'. This one has read it, and will write it once that one stops. "
            + "Unless they are replicas, give each its own StateDirectory.")]
    public static partial void StateInUse(this ILogger log, string sensor, string path);

    [LoggerMessage(
        123,
        LogLevel.Information,
        "Sensor {Sensor} keeps its corrections in memory only. Set StateDirectory for them to survive a restart.")]
    public static partial void StateNotKept(this ILogger log, string sensor);

    [LoggerMessage(140, LogLevel.Error, "Sensor {Sensor} cannot write its record, and drops rows until it can: {Cause}")]
    public static partial void RecordNotSaved(this ILogger log, string sensor, string cause);

    [LoggerMessage(130, LogLevel.Information, "Sensor {Sensor} asked for a Sparkplug rebirth on {Topic}.")]
    public static partial void RebirthRequested(this ILogger log, string sensor, string topic);
}
