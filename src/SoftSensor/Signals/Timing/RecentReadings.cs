using System.Numerics;
using System.Text.Json;
using SoftSensor.Storage;

namespace SoftSensor.Signals.Timing;

/// <summary>
/// Recognises an asset's recent readings when they come again: a Bloom filter in two halves, of which the older is
/// cleared in turn. It never misses one of the last <see cref="Remembered"/>, and takes up to two in five others for known.
/// </summary>
internal sealed class RecentReadings
{
    /// <summary>More than a broker sends again after a reconnection, unless it has been told to keep very many in flight.</summary>
    public const int Remembered = 512;

    private const int BitsInHalf = 4 * Remembered;
    private const int BytesInHalf = BitsInHalf / 8;

    private readonly byte[] bits = new byte[2 * BytesInHalf];
    private int count;
    private double newerHalfFrom = Clock.MaxSeconds;

    /// <summary>The time from which it holds every reading, so that one which it does not recognise is new.</summary>
    public double KnownFrom { get; private set; } = Clock.MaxSeconds;

    /// <summary>It is saved, so it cannot be <see cref="HashCode"/>, which differs from one process to the next.</summary>
    public static uint Hash(double seconds, ReadOnlySpan<double> inputs)
    {
        const ulong GoldenRatio = 0x9E3779B97F4A7C15;
        uint crc = BitOperations.Crc32C(uint.MaxValue, BitConverter.DoubleToUInt64Bits(seconds));
        foreach (double input in inputs)
        {
            crc = BitOperations.Crc32C(crc, double.IsNaN(input) ? 1 : BitConverter.DoubleToUInt64Bits(input));
        }

        // A CRC is linear, so evenly spaced times would fall on the same few bits.
        return (uint)((crc * GoldenRatio) >> 32);
    }

    public void Add(double seconds, uint hash)
    {
        Span<byte> half = bits.AsSpan(count / Remembered * BytesInHalf, BytesInHalf);
        if (count % Remembered == 0)
        {
            half.Clear();
            (KnownFrom, newerHalfFrom) = (Math.Min(newerHalfFrom, seconds), seconds);
        }

        half[ByteOf(hash)] |= BitOf(hash);
        count = (count + 1) % (2 * Remembered);
    }

    public bool MayContain(uint hash) => ((bits[ByteOf(hash)] | bits[BytesInHalf + ByteOf(hash)]) & BitOf(hash)) != 0;

    /// <summary>Hears that readings before this time may have passed it by.</summary>
    public void KnowOnlyFrom(double seconds) => KnownFrom = newerHalfFrom = seconds;

    /// <summary>Hears that the clock goes on from an earlier time.</summary>
    public void KnowAlsoFrom(double seconds) =>
        (KnownFrom, newerHalfFrom) = (Math.Min(KnownFrom, seconds), Math.Min(newerHalfFrom, seconds));

    public void Write(Utf8JsonWriter writer)
    {
        writer.WriteBase64String("recent", bits);
        writer.WriteNumber("recentCount", count);
        writer.WriteNumbers("recentFrom", [KnownFrom, newerHalfFrom]);
    }

    public void Read(JsonElement state, double last)
    {
        byte[] saved = state.Field("recent").GetBytesFromBase64();
        (saved.Length == bits.Length ? saved : throw new InvalidDataException("its recent readings have the wrong length")).CopyTo(bits, 0);
        count = state.Field("recentCount").AsInteger(0, (2 * Remembered) - 1);
        double[] from = state.OptionalField("recentFrom")?.AsNumbers(2) ?? [last, last];
        (KnownFrom, newerHalfFrom) = (from[0], from[1]);
    }

    private static int ByteOf(uint hash) => (int)(hash % BitsInHalf / 8);

    private static byte BitOf(uint hash) => (byte)(1 << (int)(hash % 8));
}
