using System.Buffers.Binary;

namespace SoftSensor.Calibration.Recordings;

/// <summary>Collects one channel's samples from its group's records.</summary>
internal sealed class ChannelDecoder
{
    private const int MaxTextMegabytes = 64;

    // Room grows with the samples that are found, since the stated count may be false.
    private const int FirstRoom = 256;

    private readonly Channel channel;
    private readonly Conversion conversion;
    private readonly int offset, length, bits;
    private readonly byte[]? textBlock;
    private readonly Dictionary<string, int> codes = [];
    private readonly List<string> texts = [];
    private double[] values = [];
    private int count;
    private long textLength;

    public ChannelDecoder(Channel channel)
    {
        (this.channel, conversion) = (channel, channel.Conversion());
        if (channel.Coding != Coding.RecordNumber)
        {
            MdfFile.Check(channel.ByteOffset + channel.ByteCount <= channel.Group.DataBytes, "a channel lies outside its record");
            MdfFile.Check(
                !(channel.InvalidBit >= channel.Group.InvalidationBytes * 8), "a channel's invalidation bit lies outside its record");
            bool isSized = channel.Coding switch
            {
                Coding.Float => channel.BitCount is 16 or 32 or 64,
                Coding.Text when channel.TextBlocks is null => true,
                _ => channel.BitCount is >= 1 and <= 64,
            };
            MdfFile.Check(isSized && channel.BitOffset < 8, "a channel has an impossible count of bits");
            (offset, length, bits) = ((int)channel.ByteOffset, (int)channel.ByteCount, (int)channel.BitCount);
        }

        if (channel is { Coding: Coding.Text, TextBlocks: { } blocks })
        {
            using var all = new MemoryStream();
            foreach (ReadOnlyMemory<byte> piece in blocks())
            {
                all.Write(piece.Span);
                CheckTexts(all.Length);
            }

            textBlock = all.ToArray();
        }
    }

    public double[] Values => values.Length == count ? values : values = values[..count];

    public Func<double, string?>? Label => channel.Coding == Coding.Text && conversion.FromText is null
        ? code => texts[(int)code]
        : conversion.Label;

    /// <summary>Whether the record's value is below the last one, or no number.</summary>
    public bool WouldFall(ReadOnlySpan<byte> record)
    {
        Add(record);
        return --count > 0 && !(values[count] >= values[count - 1]);
    }

    public void Add(ReadOnlySpan<byte> record)
    {
        if (count == values.Length)
        {
            long expected = channel.Group.RecordCount is { } stated && stated > count ? stated : long.MaxValue;
            Array.Resize(ref values, (int)Math.Min(expected, Math.Max(FirstRoom, count * 2L)));
        }

        bool isInvalid = channel.IsAllInvalid
            || (channel.InvalidBit is { } bit && (record[(int)(channel.Group.DataBytes + (bit / 8))] >> (int)(bit % 8) & 1) != 0);
        values[count] = isInvalid ? double.NaN : channel.Coding == Coding.Text ? Code(record) : conversion.Apply(Raw(record));
        count++;
    }

    private static void CheckTexts(long bytes)
    {
        if (bytes > MaxTextMegabytes << 20)
        {
            throw new NotSupportedException($"texts above the limit of {MaxTextMegabytes} MB");
        }
    }

    private ulong Bits(ReadOnlySpan<byte> record)
    {
        UInt128 all = 0;
        ReadOnlySpan<byte> bytes = record.Slice(offset, length);
        for (int index = 0; index < bytes.Length; index++)
        {
            all = (all << 8) | bytes[channel.IsBigEndian ? index : bytes.Length - 1 - index];
        }

        return (ulong)(all >> channel.BitOffset) & (ulong.MaxValue >> (64 - bits));
    }

    private double Raw(ReadOnlySpan<byte> record) => channel.Coding switch
    {
        Coding.RecordNumber => count,
        Coding.Unsigned => (double)Bits(record),
        Coding.Signed => (long)(Bits(record) << (64 - bits)) >> (64 - bits),
        _ when bits == 16 => (double)BitConverter.UInt16BitsToHalf((ushort)Bits(record)),
        _ when bits == 32 => BitConverter.UInt32BitsToSingle((uint)Bits(record)),
        _ => BitConverter.UInt64BitsToDouble(Bits(record)),
    };

    private double Code(ReadOnlySpan<byte> record)
    {
        ReadOnlySpan<byte> bytes = record.Slice(offset, length);
        if (textBlock is not null)
        {
            ulong start = Bits(record);
            MdfFile.Check(textBlock.Length >= 4 && start <= (ulong)textBlock.Length - 4, "a text lies outside its block");
            bytes = textBlock.AsSpan((int)start);
            uint size = BinaryPrimitives.ReadUInt32LittleEndian(bytes);
            MdfFile.Check(size <= bytes.Length - 4, "a text lies outside its block");
            bytes = bytes.Slice(4, (int)size);
        }

        CheckTexts(textLength += textBlock is null ? 0 : bytes.Length);
        string text = channel.TextEncoding.GetString(bytes).Split('\0', 2)[0].Trim();
        if (conversion.FromText is { } number)
        {
            return number(text);
        }

        if (codes.TryAdd(text, texts.Count))
        {
            CheckTexts(textLength += textBlock is null ? bytes.Length : 0);
            texts.Add(conversion.Translate?.Invoke(text) ?? text);
        }

        return codes[text];
    }
}
