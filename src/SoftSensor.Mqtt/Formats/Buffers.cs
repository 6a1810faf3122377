namespace SoftSensor.Mqtt.Formats;

/// <summary>Scratch arrays grow to the largest message seen, and are then reused.</summary>
internal static class Buffers
{
    public static void Reserve<T>(ref T[] buffer, int length)
    {
        if (buffer.Length < length)
        {
            Array.Resize(ref buffer, Math.Max(length, 2 * buffer.Length));
        }
    }
}
