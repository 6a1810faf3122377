using System.Globalization;

namespace SoftSensor.Mqtt.Serving.Sparkplug;

/// <summary>
/// An edge node's bdSeq, which counts its connections. It goes on from the last run's, so that the death of that run is
/// not taken for this one's. Where it cannot be kept, it starts anywhere.
/// </summary>
internal sealed class SessionNumbers(string? path)
{
    private const int Count = byte.MaxValue + 1;

    private byte? current;
    private bool isUsed;

    /// <summary>The number for the next attempt to connect. It is saved first, since a crash may follow at any time.</summary>
    public byte Next()
    {
        (current, isUsed) = (current is null || isUsed ? Advance(unchecked((byte?)(current + 1))) : current, false);
        return current.Value;
    }

    /// <summary>
    /// Notes that a broker has accepted the number. Until then it serves again, which spares the disk while there is none.
    /// </summary>
    public void Use() => isUsed = true;

    private static byte Any() => (byte)Random.Shared.Next(Count);

    private static byte AfterLastRun(string file) => !File.Exists(file) ? byte.MinValue
        : byte.TryParse(File.ReadAllText(file), CultureInfo.InvariantCulture, out byte last) ? unchecked((byte)(last + 1))
        : Any();

    private byte Advance(byte? next)
    {
        try
        {
            if (path is not null)
            {
                byte number = next ?? AfterLastRun(path);
                Directory.CreateDirectory(Path.GetDirectoryName(path)!);
                File.WriteAllText(path, number.ToString(CultureInfo.InvariantCulture));
                return number;
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The node answers a death that has its number with a birth, so a number that repeats does no lasting harm.
        }

        return next ?? Any();
    }
}
