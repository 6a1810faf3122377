using System.Buffers;
using System.Buffers.Text;
using System.Text;
using System.Text.Json;

namespace SoftSensor.Mqtt.Formats;

/// <summary>Understands the times that devices send, and writes our own.</summary>
internal static class SourceTime
{
    /// <summary>The room that <see cref="Format"/> needs.</summary>
    public const int FormatLength = 32;

    /// <summary>Seconds since 1970 passed this in 1973, so a smaller number counts from some other start.</summary>
    public const double MinEpochSeconds = 1e8;

    /// <summary>The length of "2026-03-01".</summary>
    public const int DateLength = 10;

    private const int MaxTextLength = 48;

    /// <summary>The length of "2026-03-01T10:00", the shortest that is taken.</summary>
    private const int MinIsoLength = 16;

    private static readonly SearchValues<byte> IsoLetters = SearchValues.Create("0123456789-+:., TtZz"u8);

    /// <summary>
    /// Reads a JSON value: ISO 8601 (UTC unless it says otherwise), or seconds, milliseconds, microseconds or
    /// nanoseconds since 1970, quoted or not. The size of a number gives its unit, for the years 1973 to 5138.
    /// </summary>
    public static DateTimeOffset? Parse(ReadOnlySpan<byte> json)
    {
        ReadOnlySpan<byte> text = json.Trim((byte)'"');
        if (text.Length is 0 or > MaxTextLength)
        {
            return null;
        }

        if (IsDate(text) || !Utf8Parser.TryParse(text, out decimal count, out int used) || used < text.Length)
        {
            return ParseIso(text);
        }

        double units = UnitsPerSecond((double)decimal.Truncate(count));
        return (double)count < MinEpochSeconds || double.IsNaN(units)
            ? null
            : DateTimeOffset.UnixEpoch.AddTicks((long)(count * TimeSpan.TicksPerSecond / (decimal)units));
    }

    /// <summary>As <see cref="Parse"/>, in seconds, or NaN. A number too small to be a date is seconds on the device's own clock.</summary>
    /// <param name="json">The time.</param>
    /// <param name="unitsPerSecond">The unit of a number, if its size is not to tell.</param>
    public static double Seconds(ReadOnlySpan<byte> json, double? unitsPerSecond = null)
    {
        ReadOnlySpan<byte> text = json.Trim((byte)'"');
        if (IsDate(text))
        {
            return ParseIso(text) is { } time ? Seconds(time) : double.NaN;
        }

        double count = text.IsEmpty ? double.NaN : NumberText.ParseJson(text);
        double bySize = UnitsPerSecond(count);
        return double.IsNaN(bySize) ? double.NaN : count / (unitsPerSecond ?? bySize);
    }

    public static double Seconds(DateTimeOffset time) => (time.UtcTicks - DateTime.UnixEpoch.Ticks) / (double)TimeSpan.TicksPerSecond;

    /// <summary>The unit that a numeric time of this size has, or NaN if it is too large for any.</summary>
    public static double UnitsPerSecond(double count) => Math.Abs(count) switch
    {
        < 1e11 => 1,
        < 1e14 => 1e3,
        < 1e17 => 1e6,
        < 1e20 => 1e9,
        _ => double.NaN,
    };

    /// <summary>Whether text without its quotes starts as a date does, and so is no number.</summary>
    public static bool IsDate(ReadOnlySpan<byte> text) => text.Length >= MinIsoLength && text[4] == '-' && text[7] == '-';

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
        if (text.Length is < MinIsoLength or > MaxTextLength || text.ContainsAnyExcept(IsoLetters))
        {
            return null;
        }

        // The JSON reader knows one strict spelling, and would take a time without a zone for local.
        Span<byte> json = stackalloc byte[MaxTextLength + 4];
        json[0] = (byte)'"';
        Ascii.ToUpper(text, json[1..], out int length);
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
