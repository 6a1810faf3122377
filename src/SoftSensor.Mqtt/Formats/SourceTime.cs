using System.Buffers.Text;

namespace SoftSensor.Mqtt.Formats;

/// <summary>Times as JSON values, quoted or not. <see cref="SignalTime"/> says what they mean.</summary>
internal static class SourceTime
{
    /// <summary>The room that <see cref="Format"/> needs.</summary>
    public const int FormatLength = 32;

    private static readonly double LatestSeconds = Seconds(DateTimeOffset.MaxValue.AddDays(-1));

    /// <summary>A time since 1970, to the microsecond, or null if it is none or counts from some other start.</summary>
    public static DateTimeOffset? Parse(ReadOnlySpan<byte> json) =>
        Seconds(json) is var seconds && seconds < LatestSeconds && (seconds >= SignalTime.MinEpochSeconds || (IsDate(json) && seconds >= 0))
            ? DateTimeOffset.UnixEpoch.AddTicks((long)Math.Round(seconds * TimeSpan.MicrosecondsPerSecond) * TimeSpan.TicksPerMicrosecond)
            : null;

    /// <summary>A time in seconds, since 1970 or on the device's own clock, or NaN.</summary>
    /// <param name="json">The time.</param>
    /// <param name="secondsPerUnit">The unit of a number, if its size is not to tell.</param>
    public static double Seconds(ReadOnlySpan<byte> json, double? secondsPerUnit = null) => IsDate(json)
        ? SignalTime.FromDate(json.Trim((byte)'"'))
        : SignalTime.FromNumber(NumberText.ParseJson(json.Trim((byte)'"')), secondsPerUnit);

    public static double Seconds(DateTimeOffset time) => (time.UtcTicks - DateTime.UnixEpoch.Ticks) / (double)TimeSpan.TicksPerSecond;

    /// <summary>Whether it has a time of day, and so is no number.</summary>
    public static bool IsDate(ReadOnlySpan<byte> json) => json.Contains((byte)':');

    /// <summary>Writes a JSON string such as "2026-03-01T10:00:00.125Z", and returns its length.</summary>
    public static int Format(DateTimeOffset time, Span<byte> json)
    {
        const int EndOfMilliseconds = 24;
        json[0] = (byte)'"';
        Utf8Formatter.TryFormat(time.UtcDateTime, json[1..], out _, 'O');
        "Z\""u8.CopyTo(json[EndOfMilliseconds..]);
        return EndOfMilliseconds + 2;
    }
}
