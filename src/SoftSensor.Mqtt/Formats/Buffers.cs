namespace SoftSensor.Mqtt.Formats;

internal static class Buffers
{
    /// <summary>Scratch arrays grow to the largest message seen, and are then reused.</summary>
    public static void Reserve<T>(ref T[] buffer, int length)
    {
        if (buffer.Length < length)
        {
            Array.Resize(ref buffer, Math.Max(length, 2 * buffer.Length));
        }
    }

    /// <summary>A hash, which differs from one process to the next.</summary>
    public static int Fingerprint(ReadOnlySpan<byte> bytes)
    {
        var hash = default(HashCode);
        hash.AddBytes(bytes);
        return hash.ToHashCode();
    }
}
