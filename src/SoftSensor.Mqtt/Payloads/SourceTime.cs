using System.Buffers;
using System.Buffers.Text;
using System.Text.Json;

namespace SoftSensor.Mqtt.Payloads;

/// <summary>Understands the times that devices send, and writes our own.</summary>
internal static class SourceTime
{
    /// <summary>The room that <see cref="Format"/> needs.</summary>
    public const int FormatLength = 32;

    private const int LongestText = 48;

    private static readonly SearchValues<byte> IsoLetters = SearchValues.Create("0123456789-+:., TtZz"u8);

    /// <summary>
    /// Reads a JSON value: ISO 8601 (UTC unless it says otherwise), or seconds, milliseconds, microseconds or
    /// nanoseconds since 1970, quoted or not. The size of a number gives its unit, for the years 1973 to 5138.
    /// </summary>
    public static DateTimeOffset? Parse(ReadOnlySpan<byte> json)
    {
        ReadOnlySpan<byte> text = json.Trim((byte)'"');
        if (text.Length is 0 or > LongestText)
        {
            return null;
        }

        if (!Utf8Parser.TryParse(text, out decimal count, out int used) || used < text.Length)
        {
            return ParseIso(text);
        }

        decimal? ticks = count switch
        {
            < 1e8m or >= 1e20m => null,
            < 1e11m => count * TimeSpan.TicksPerSecond,
            < 1e14m => count * TimeSpan.TicksPerMillisecond,
            < 1e17m => count * TimeSpan.TicksPerMicrosecond,
            _ => count / TimeSpan.NanosecondsPerTick,
        };
        return ticks is null ? null : DateTimeOffset.UnixEpoch.AddTicks((long)ticks);
    }

    /// <summary>Writes a JSON string such as "2026-03-01T10:00:00.125Z", and returns its length.</summary>
    public static int Format(DateTimeOffset time, Span<byte> json)
    {
        const int EndOfMilliseconds = 24;
        json[0] = (byte)'"';
        Utf8Formatter.TryFormat(time.UtcDateTime, json[1..], out _, 'O');
        "Z\""u8.CopyTo(json[EndOfMilliseconds..]);
        return EndOfMilliseconds + 2;
    }

    private static DateTimeOffset? ParseIso(ReadOnlySpan<byte> text)
    {
        const int DateLength = 10;
        if (text.Length <= DateLength + 5 || text.ContainsAnyExcept(IsoLetters))
        {
            return null;
        }

        // The JSON reader knows one strict spelling, and would take a time without a zone for local.
        Span<byte> json = stackalloc byte[LongestText + 4];
        json[0] = (byte)'"';
        System.Text.Ascii.ToUpper(text, json[1..], out int length);
        json[1 + DateLength] = (byte)'T';
        json.Replace((byte)',', (byte)'.');
        Span<byte> clock = json[(1 + DateLength)..(1 + length)];
        if (clock is [.., (byte)'+' or (byte)'-', _, _, var tens, var units])
        {
            (clock[^2], clock[^1], json[++length]) = ((byte)':', tens, units);
        }
        else if (!clock.ContainsAny("Z+-"u8))
        {
            json[++length] = (byte)'Z';
        }

        json[++length] = (byte)'"';
        var reader = new Utf8JsonReader(json[..(length + 1)]);
        return reader.Read() && reader.TryGetDateTimeOffset(out DateTimeOffset time) ? time : null;
    }
}
