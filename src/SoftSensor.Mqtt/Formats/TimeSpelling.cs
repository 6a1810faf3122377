using System.Buffers;
using System.Buffers.Text;

namespace SoftSensor.Mqtt.Formats;

/// <summary>
/// How an asset's readings spell their time. Estimates that have no time of their own follow it, because a consumer parses one form,
/// and would otherwise drop just the estimates that report a fault. The default is ISO 8601 in UTC.
/// </summary>
internal readonly struct TimeSpelling
{
    /// <summary>The room that <see cref="Write"/> needs.</summary>
    public const int MaxLength = 40;

    /// <summary>The length of "2026-03-01".</summary>
    private const int DateLength = 10;

    private static readonly StandardFormat Whole = new('F', 0), Thousandths = new('F', 3);

    /// <summary>The ticks by which a clock that does not count from 1970 is ahead of ours.</summary>
    private readonly long lead;

    /// <summary>0 for a date. As a decimal, a float rounds to exactly the unit that it stands for.</summary>
    private readonly float secondsPerUnit;

    private readonly Traits traits;

    private TimeSpelling(Traits traits, double secondsPerUnit = 0, long lead = 0) =>
        (this.traits, this.secondsPerUnit, this.lead) = (traits, (float)secondsPerUnit, lead);

    [Flags]
    private enum Traits : byte
    {
        None = 0,
        Quoted = 1,
        Fraction = 2,
        SpaceAfterDate = 4,
        NoZone = 8,
        ZoneWithColon = 16,
        ZoneWithoutColon = 32,
    }

    /// <summary>The spelling of a reading's time, or this one still if that is no time.</summary>
    public TimeSpelling After(ReadOnlySpan<byte> json, DateTimeOffset arrived, double? statedUnit)
    {
        bool quoted = json is [(byte)'"', _, ..];
        ReadOnlySpan<byte> text = quoted ? json[1..^1] : json;
        if (text is [_, _, _, _, (byte)'-', _, _, (byte)'-', _, _, _, _, _, _, _, _, ..])
        {
            return new TimeSpelling(ZoneOf(text) | (text[DateLength] == ' ' ? Traits.SpaceAfterDate : Traits.None));
        }

        double count = NumberText.ParseJson(text), bySize = SignalTime.SecondsPerUnit(count);
        if (double.IsNaN(bySize))
        {
            return this;
        }

        double units = statedUnit ?? bySize, seconds = SignalTime.FromNumber(count, units);
        long ahead = Math.Abs(seconds) < SignalTime.MinEpochSeconds
            ? (long)Math.Round(seconds * TimeSpan.TicksPerSecond) - (arrived.UtcTicks - DateTime.UnixEpoch.Ticks)
            : 0;
        Traits fraction = text.Contains((byte)'.') ? Traits.Fraction : Traits.None;
        return new TimeSpelling(fraction | (quoted ? Traits.Quoted : Traits.None), units, ahead);
    }

    /// <summary>Writes a time of our own as JSON, and returns its length.</summary>
    public int Write(DateTimeOffset time, Span<byte> json) => secondsPerUnit == 0 ? WriteDate(time, json) : WriteNumber(time, json);

    private static Traits ZoneOf(ReadOnlySpan<byte> date) => date switch
    {
        [.., (byte)'Z' or (byte)'z'] or [.., (byte)'+' or (byte)'-', _, _] => Traits.None,
        [.., (byte)'+' or (byte)'-', _, _, (byte)':', _, _] => Traits.ZoneWithColon,
        [.., (byte)'+' or (byte)'-', _, _, _, _] => Traits.ZoneWithoutColon,
        _ => Traits.NoZone,
    };

    private int WriteDate(DateTimeOffset time, Span<byte> json)
    {
        int zoneAt = SourceTime.Format(time, json) - "Z\"".Length;
        json[1 + DateLength] = (byte)(Has(Traits.SpaceAfterDate) ? ' ' : 'T');
        ReadOnlySpan<byte> end = Has(Traits.NoZone) ? "\""u8
            : Has(Traits.ZoneWithColon) ? "+00:00\""u8
            : Has(Traits.ZoneWithoutColon) ? "+0000\""u8
            : "Z\""u8;
        end.CopyTo(json[zoneAt..]);
        return zoneAt + end.Length;
    }

    private int WriteNumber(DateTimeOffset time, Span<byte> json)
    {
        decimal seconds = ((decimal)time.UtcTicks - DateTime.UnixEpoch.Ticks + lead) / TimeSpan.TicksPerSecond;
        decimal count = seconds / (decimal)secondsPerUnit;
        int quotes = Has(Traits.Quoted) ? 1 : 0;
        json[0] = (byte)'"';
        (count, StandardFormat format) = Has(Traits.Fraction) ? (count, Thousandths) : (decimal.Floor(count), Whole);
        Utf8Formatter.TryFormat(count, json[quotes..], out int length, format);
        json[quotes + length] = (byte)'"';
        return length + (2 * quotes);
    }

    private bool Has(Traits trait) => (traits & trait) != 0;
}
