using System.Buffers.Binary;
using System.Text;

namespace SoftSensor.Calibration.Recordings;

/// <summary>Reads the description of a file of MDF 2 or 3. The offsets are those of the blocks' fields in the specification.</summary>
internal sealed class Mdf3(MdfFile file, bool isBigEndian, bool isFinalised)
{
    private const int HeaderAddress = 64;

    // Data has no length of its own, so where a count is missing it runs to whatever comes next.
    private readonly List<long> starts = [];

    public IEnumerable<Channel> Channels()
    {
        foreach (byte[] block in List(Link(Block(HeaderAddress, "HD"), 4), "DG"))
        {
            (long address, int ids) = (Link(block, 16), Short(block, 22));
            MdfFile.Check(ids <= 2, "a record's id has an unknown length");
            starts.Add(address);
            var data = new DataGroup(Math.Min(ids, 1), ids / 2, () => address == 0 ? [] : file.Pieces(address, EndOf(address) - address));
            foreach (byte[] layout in List(Link(block, 8), "CG"))
            {
                long? count = isFinalised ? Link(layout, 22) : null;
                var group = new ChannelGroup(data, Short(layout, 16), Short(layout, 20)) { RecordCount = count };
                data.Groups.Add(group);
                foreach (byte[] entry in List(Link(layout, 8), "CN"))
                {
                    Channel channel = ReadChannel(entry, group);
                    if (Short(entry, 24) == 1 && group.Master is null)
                    {
                        (group.Master, group.OtherAxis) = (channel, null);
                        continue;
                    }

                    yield return channel;
                }
            }
        }
    }

    private static string Text(ReadOnlySpan<byte> bytes)
    {
        bytes = bytes.IndexOf((byte)0) is >= 0 and int end ? bytes[..end] : bytes;
        return (System.Text.Unicode.Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1).GetString(bytes).Trim();
    }

    private static Conversion Curve(Func<double, double> curve, double[] p) => p[3] == 0
        ? new(x => curve((((x - p[6]) * p[5]) - p[2]) / p[0]) / p[1])
        : new(x => curve(((p[2] / (x - p[6])) - p[5]) / p[3]) / p[4]);

    // Later versions added fields at the ends of blocks, so what a block lacks is 0.
    private ushort Short(byte[] block, int at) => at + 2 > block.Length ? default
        : isBigEndian ? BinaryPrimitives.ReadUInt16BigEndian(block.AsSpan(at)) : BinaryPrimitives.ReadUInt16LittleEndian(block.AsSpan(at));

    private long Link(byte[] block, int at) => at + 4 > block.Length ? 0
        : isBigEndian ? BinaryPrimitives.ReadUInt32BigEndian(block.AsSpan(at)) : BinaryPrimitives.ReadUInt32LittleEndian(block.AsSpan(at));

    private double Real(byte[] block, int at)
    {
        MdfFile.Check(at + 8 <= block.Length, "a block is too short");
        return isBigEndian
            ? BinaryPrimitives.ReadDoubleBigEndian(block.AsSpan(at)) : BinaryPrimitives.ReadDoubleLittleEndian(block.AsSpan(at));
    }

    private long EndOf(long data) => isFinalised ? file.Length : starts.Where(start => start > data).DefaultIfEmpty(file.Length).Min();

    private byte[] Block(long address, string kind, int shortest = 4)
    {
        starts.Add(address);
        byte[] start = file.Bytes(address, 4);
        MdfFile.Check(start[0] == kind[0] && start[1] == kind[1] && Short(start, 2) >= shortest, $"a link does not lead to a {kind} block");
        return file.Bytes(address, Short(start, 2));
    }

    private IEnumerable<byte[]> List(long first, string kind) =>
        file.List(first, address => Block(address, kind, kind == "CN" ? 192 : 24), block => Link(block, 4));

    private string? TextAt(long address) => address == 0 ? null : Text(Block(address, "TX").AsSpan(4));

    private Channel ReadChannel(byte[] block, ChannelGroup group)
    {
        (int start, int bits, int type) = (Short(block, 186), Short(block, 188), Short(block, 190));
        byte[]? conversion = Link(block, 8) is > 0 and long address ? Block(address, "CC", 46) : null;
        bool isCounted = bits == 0 && Short(block, 24) == 1;
        string shortName = Text(block.AsSpan(26, 32));
        return new Channel(TextAt(Link(block, 218)) is { Length: > 0 } longName ? longName : shortName, group)
        {
            Unit = conversion is null ? null : Text(conversion.AsSpan(22, 20)),
            Coding = isCounted ? Coding.RecordNumber
                : type switch { 0 or 9 or 13 => Coding.Unsigned, 1 or 10 or 14 => Coding.Signed, 7 => Coding.Text, _ => Coding.Float },
            IsBigEndian = type is >= 9 and <= 12 || (type < 9 && isBigEndian),
            ByteOffset = Short(block, 226) + (start / 8),
            BitOffset = start % 8,
            BitCount = bits,
            Conversion = () => isCounted ? Conversion.Linear(0, Real(block, 210))
                : conversion is null || type == 7 ? Conversion.Identity : ReadConversion(conversion),
            Unsupported = type switch { 4 or 5 or 6 => "VAX numbers", 8 => "arrays of bytes", > 16 => $"data of type {type}", _ => null },
        };
    }

    private Conversion ReadConversion(byte[] block)
    {
        const int first = 46, wordBytes = 40, rangeBytes = 20;
        (int type, int count) = (Short(block, 42), Short(block, 44));
        return type switch
        {
            0 => Conversion.Linear(Real(block, first), Real(block, first + 8)),
            1 => Conversion.Table(Reals(2 * count), share => share),
            2 => Conversion.Table(Reals(2 * count), _ => 0),
            6 when Reals(6) is var p => new(x => (p[1] - (p[3] * (x - p[4] - p[5]))) / ((p[2] * (x - p[4] - p[5])) - p[0])),
            7 => Curve(Math.Exp, Reals(7)),
            8 => Curve(Math.Log, Reals(7)),
            9 => Conversion.Rational(Reals(6)),
            10 => new(Formula.Parse(Text(block.AsSpan(first)))),
            11 => Words(Entries(wordBytes), at => (Real(block, at), Real(block, at)), at => Text(block.AsSpan(at + 8, 32)), null),
            12 when count > 0 => Words(Entries(rangeBytes)[1..], at => (Real(block, at), Real(block, at + 8)), RangeWord, RangeWord(first)),
            ushort.MaxValue => Conversion.Identity,
            _ => throw new NotSupportedException($"a conversion of type {type}"),
        };

        double[] Reals(int length) => [.. Enumerable.Range(0, length).Select(index => Real(block, first + (8 * index)))];

        string? RangeWord(int at) => TextAt(Link(block, at + 16));

        int[] Entries(int bytes)
        {
            MdfFile.Check(first + (count * bytes) <= block.Length, "a block is too short");
            return [.. Enumerable.Range(0, count).Select(index => first + (index * bytes))];
        }

        static Conversion Words(int[] entries, Func<int, (double, double)> range, Func<int, string?> word, string? otherwise) =>
            Conversion.Choice(
                Conversion.RangeFinder([.. entries.Select(range)], isWhole: true),
                [.. entries.Select(word).Append(otherwise).Select(Conversion.WordOrFormula)]);
    }
}
