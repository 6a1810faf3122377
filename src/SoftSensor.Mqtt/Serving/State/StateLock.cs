namespace SoftSensor.Mqtt.Serving.State;

/// <summary>Lock files, which the system releases however their holder ends.</summary>
internal static class StateLock
{
    /// <summary>Null if another holds it. Any number may hold it shared.</summary>
    public static FileStream? TryTake(string path, bool shared)
    {
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            return shared ? File.Open(path, FileMode.OpenOrCreate, FileAccess.Read, FileShare.Read)
                : File.Open(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        }
        catch (IOException error) when (error.HResult is 11 or 35 or unchecked((int)0x80070020))
        {
            // EWOULDBLOCK on Linux and on macOS, and Windows's sharing violation. A full or read-only disk has other codes.
            return null;
        }
    }

    /// <summary>Keeps all of a sensor's files from other services, unless both are replicas in a group.</summary>
    /// <exception cref="InvalidInputException">Another service has them.</exception>
    public static FileStream? Claim(SensorContext sensor)
    {
        try
        {
            return sensor.StatePath("lock") is not { } path ? null : TryTake(path, sensor.IsShared) ?? throw new InvalidInputException(
                $"Another service keeps the state of a sensor named '{sensor.Name}' in '{sensor.StateDirectory}', and each would overwrite "
                + "the other's. Give each its own StateDirectory, rename one sensor, or stop the other. Replicas all need Mqtt:Group.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // A disk's trouble never stops a start. Each journal reports it, and locks its own file once it can.
            return null;
        }
    }
}
