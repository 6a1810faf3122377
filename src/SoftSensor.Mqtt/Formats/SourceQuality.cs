namespace SoftSensor.Mqtt.Formats;

internal static class SourceQuality
{
    public static SignalState Worse(SignalState first, SignalState? second) => second > first ? second.Value : first;
}
