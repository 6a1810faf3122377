using System.Text;

namespace SoftSensor.Calibration.Recordings;

/// <summary>Reads the description of a file of MDF 4. Links and fields are numbered as in the specification's blocks.</summary>
/// <param name="file">The file.</param>
/// <param name="unfinished">The flags that say what a logger that lost its power did not get to write.</param>
internal sealed class Mdf4(MdfFile file, int unfinished)
{
    private const int HeaderAddress = 64, MaxNesting = 16;
    private const int CountsUnfinished = 1, LastBlockUnfinished = 4;
    private const int VaryingLengthGroup = 1, BusEvents = 2, OnlyBusEvents = 4, RemoteMaster = 8;
    private const int AllInvalid = 1, HasInvalidBit = 2;

    private static readonly string[] Buses = ["CAN_", "LIN_", "FLX_", "ETH_", "MOST_"];

    // The parts of CANopen's date and time, with each one's first bit and count of bits.
    private static readonly (string Name, int Start, int Bits)[]
        DateParts = [("ms", 0, 16), ("minute", 16, 6), ("hour", 24, 5), ("day", 32, 5), ("month", 40, 6), ("year", 48, 7)],
        TimeParts = [("ms", 0, 28), ("days", 32, 16)];

    private readonly Mdf4Data data = new(file, (unfinished & LastBlockUnfinished) != 0);
    private readonly Mdf4Conversions conversions = new(file);

    public IEnumerable<Channel> Channels()
    {
        foreach (Mdf4Block block in List(new Mdf4Block(file, HeaderAddress, "HD").Link(0), "DG"))
        {
            long address = block.Link(2);
            MdfFile.Check(block.Byte(0) is 0 or 1 or 2 or 4 or 8, "a record's id has an unknown length");
            var records = new DataGroup(block.Byte(0), 0, () => data.Pieces(address));
            foreach (Mdf4Block layout in List(block.Link(1), "CG"))
            {
                int flags = layout.Short(16);
                var group = new ChannelGroup(records, (ulong)layout.Long(0), layout.Word(24))
                {
                    InvalidationBytes = layout.Word(28),
                    RecordCount = (unfinished & (CountsUnfinished | LastBlockUnfinished)) == 0 ? layout.Long(8) : null,
                    HasVaryingLength = (flags & VaryingLengthGroup) != 0,
                };
                records.Groups.Add(group);
                foreach (Channel channel in Members(group.HasVaryingLength ? 0 : layout.Link(1), group, 0))
                {
                    bool isFrame = (flags & OnlyBusEvents) != 0
                        || ((flags & BusEvents) != 0 && Buses.Any(bus => channel.Name.StartsWith(bus, StringComparison.Ordinal)));
                    yield return isFrame ? channel with { Unsupported = Recording.BusFrames }
                        : (flags & RemoteMaster) != 0 ? channel with { Unsupported = Mdf4Data.ColumnStorage } : channel;
                }
            }
        }
    }

    private static IEnumerable<Channel> Parts(Channel whole, (string Name, int Start, int Bits)[] parts) => parts.Select(part => whole with
    {
        Name = $"{whole.Name}.{part.Name}",
        Alias = part.Name,
        ByteOffset = whole.ByteOffset + (part.Start / 8),
        BitCount = part.Bits,
    });

    private IEnumerable<Mdf4Block> List(long first, string kind) =>
        file.List(first, address => new Mdf4Block(file, address, kind), block => block.Link(0));

    private List<Channel> Members(long first, ChannelGroup group, int depth)
    {
        MdfFile.Check(depth < MaxNesting, "its structures are nested too deeply");
        List<Channel> channels = [];
        foreach (Mdf4Block block in List(first, "CN"))
        {
            Channel channel = ReadChannel(block, group);
            if (block.Byte(0) is 2 or 3 && group.Master is null)
            {
                group.Master = channel;
                group.OtherAxis = block.Byte(1) switch { 2 => "angle", 3 => "distance", 4 => "record number", _ => null };
            }
            else if (block.Link(1) != 0)
            {
                channels.AddRange(Mdf4Block.Header(file, block.Link(1)).Kind == "CN"
                    ? Members(block.Link(1), group, depth + 1)
                    : [channel with { Unsupported = "an array in each sample" }]);
            }
            else
            {
                channels.AddRange(
                    block.Byte(2) switch { 13 => Parts(channel, DateParts), 14 => Parts(channel, TimeParts), _ => [channel] });
            }
        }

        return channels;
    }

    private Channel ReadChannel(Mdf4Block block, ChannelGroup group)
    {
        (int kind, int type, long flags) = (block.Byte(0), block.Byte(2), block.Word(12));
        (long conversion, long texts) = (block.Link(4), block.Link(5));
        bool isText = type is >= 6 and <= 9, isCounted = kind is 3 or 6;
        return new Channel(block.TextAt(2) ?? "", group)
        {
            Unit = block.TextAt(6) is { Length: > 0 } unit ? unit : conversions.UnitOf(conversion),
            Coding = isCounted ? Coding.RecordNumber : isText ? Coding.Text
                : type switch { 2 or 3 => Coding.Signed, 4 or 5 => Coding.Float, _ => Coding.Unsigned },
            IsBigEndian = type is 1 or 3 or 5,
            BitOffset = block.Byte(3),
            ByteOffset = block.Word(4),
            BitCount = block.Word(8),
            InvalidBit = (flags & HasInvalidBit) != 0 && group.InvalidationBytes > 0 ? block.Word(16) : null,
            IsAllInvalid = (flags & AllInvalid) != 0,
            TextEncoding = type switch { 7 => Encoding.UTF8, 8 => Encoding.Unicode, 9 => Encoding.BigEndianUnicode, _ => Encoding.Latin1 },
            TextBlocks = kind == 1 ? () => data.Pieces(texts) : null,
            Conversion = () => conversions.At(conversion, isWhole: type <= 3),
            Unsupported = isCounted ? null : type switch
            {
                10 => "arrays of bytes",
                11 or 12 => "pictures or other media",
                15 or 16 => "complex numbers",
                > 16 => $"data of type {type}",
                _ when kind == 1 && (!isText || (texts != 0 && Mdf4Block.Header(file, texts).Kind == "CG")) => "values of varying length",
                _ when kind > 6 => $"data of kind {kind}",
                _ => null,
            },
        };
    }
}
