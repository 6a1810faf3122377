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
        if (current is not { } last)
        {
            current = Load() is { } first && TrySave(first) ? first : (byte)Random.Shared.Next(Count);
        }
        else if (isUsed)
        {
            current = unchecked((byte)(last + 1));
            TrySave(current.Value);
        }

        isUsed = false;
        return current.Value;
    }

    /// <summary>
    /// Notes that a broker has accepted the number. Until then it serves again, which spares the disk while there is none.
    /// </summary>
    public void Use() => isUsed = true;

    private static bool IsDiskTrouble(Exception error) => error is IOException or UnauthorizedAccessException or InvalidInputException;

    private byte? Load()
    {
        try
        {
            return path is null ? null
                : !File.Exists(path) ? byte.MinValue
                : byte.TryParse(File.ReadAllText(path), CultureInfo.InvariantCulture, out byte last) ? unchecked((byte)(last + 1))
                : (byte)Random.Shared.Next(Count);
        }
        catch (Exception error) when (IsDiskTrouble(error))
        {
            return null;
        }
    }

    private bool TrySave(byte number)
    {
        try
        {
            if (path is not null)
            {
                Directory.CreateDirectory(Path.GetDirectoryName(path)!);
                File.WriteAllText(path, number.ToString(CultureInfo.InvariantCulture));
            }

            return path is not null;
        }
        catch (Exception error) when (IsDiskTrouble(error))
        {
            // The node answers a death that has its number with a birth, so a number that repeats does no lasting harm.
            return false;
        }
    }
}
