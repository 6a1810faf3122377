using System.Buffers.Binary;

namespace SoftSensor.Calibration.Recordings;

/// <summary>An ASAM MDF file. Opening one reads its list of channels; samples are read for the channels that are asked for.</summary>
internal sealed class Recording
{
    public const string BusFrames = "raw bus frames, which must first be decoded with their database (DBC, LDF or ARXML)";
    public const long MaxSamples = 100_000_000;
    private const int MaxRecordBytes = 1 << 24, IdentificationBytes = 64;

    private readonly string source;
    private readonly long fileLength;
    private long samples;

    public Recording(Stream stream, string source)
    {
        (this.source, fileLength) = (source, stream.Length);
        Channels = Explained<Channel[]>(() =>
        {
            var file = new MdfFile(stream);
            byte[] start = file.Bytes(0, IdentificationBytes);
            IsFinalised = start[0] == 'M';
            return (char)start[8] switch
            {
                '2' or '3' => [.. new Mdf3(file, isBigEndian: start[24] != 0 || start[25] != 0, IsFinalised).Channels()],
                '4' => [.. new Mdf4(file, IsFinalised ? 0 : start[60]).Channels()],
                _ => throw new NotSupportedException("a version of MDF other than 2, 3 and 4"),
            };
        });
    }

    /// <summary>Every channel but the groups' masters.</summary>
    public IReadOnlyList<Channel> Channels { get; }

    /// <summary>Whether its logger closed it.</summary>
    public bool IsFinalised { get; private set; }

    /// <summary>Whether a group's data ended before its count of records.</summary>
    public bool IsCutShort { get; private set; }

    public static bool IsOne(ReadOnlySpan<byte> start) => start.StartsWith("MDF     "u8) || start.StartsWith("UnFinMF "u8);

    /// <summary>Reads channels in one pass over each data group that holds any.</summary>
    /// <param name="wanted">The channels.</param>
    /// <param name="refuse">Is told of each channel that turns out to hold what is not supported, and what that is.</param>
    public Dictionary<Channel, Signal> Read(IEnumerable<Channel> wanted, Action<Channel, string> refuse) => Explained(() =>
    {
        Dictionary<Channel, Signal> signals = new(ReferenceEqualityComparer.Instance);
        foreach (IGrouping<DataGroup, Channel> together in wanted.GroupBy(channel => channel.Group.Data))
        {
            List<(Channel Channel, ChannelDecoder Decoder)> decoders = [];
            foreach (Channel channel in together)
            {
                try
                {
                    decoders.Add(
                        (channel, channel.Unsupported is { } what ? throw new NotSupportedException(what) : new ChannelDecoder(channel)));
                }
                catch (NotSupportedException unsupported)
                {
                    refuse(channel, unsupported.Message);
                }
            }

            Dictionary<ChannelGroup, ChannelDecoder[]> byGroup = decoders.GroupBy(entry => entry.Channel.Group, entry => entry.Decoder)
                .ToDictionary(group => group.Key, group => group.Prepend(new ChannelDecoder(MasterOf(group.Key))).ToArray());
            Scan(together.Key, byGroup);
            decoders.ForEach(entry =>
                signals[entry.Channel] = new Signal(byGroup[entry.Channel.Group][0].Values, entry.Decoder.Values, entry.Decoder.Label));
        }

        return signals;
    });

    private static Channel MasterOf(ChannelGroup group) => group.Master switch
    {
        null => new Channel("", group) { Coding = Coding.RecordNumber },
        { Unsupported: { } what } => throw new NotSupportedException($"times given as {what}"),
        var master => master with { InvalidBit = null, IsAllInvalid = false },
    };

    private static ulong Id(ReadOnlySpan<byte> bytes)
    {
        ulong id = 0;
        for (int index = bytes.Length - 1; index >= 0; index--)
        {
            id = (id << 8) | bytes[index];
        }

        return id;
    }

    private T Explained<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is InvalidDataException or EndOfStreamException)
        {
            throw new InvalidInputException($"{source} is a damaged MDF recording: {error.Message.TrimEnd('.')}. Export it again.", error);
        }
        catch (NotSupportedException error)
        {
            throw new InvalidInputException($"{source} holds {error.Message}. That is not supported: export it as MDF 4.1 or CSV.", error);
        }
    }

    private void Scan(DataGroup data, Dictionary<ChannelGroup, ChannelDecoder[]> decoders)
    {
        MdfFile.Check(data.IdBytes > 0 || data.Groups.Count == 1, "its groups' records cannot be told apart");
        Dictionary<ulong, GroupScan> scans = [];
        foreach (ChannelGroup group in data.Groups)
        {
            var scan = new GroupScan(group, decoders.GetValueOrDefault(group, []));
            MdfFile.Check(scans.TryAdd(data.IdBytes == 0 ? 0 : group.RecordId, scan), "two groups have the same id");

            // Records of no length would never reach the end of the data.
            MdfFile.Check(scan.Length + data.IdBytes > 0 || scan.Left <= fileLength, "a group counts records that it does not have");
        }

        using var bytes = new RecordBytes(data.Blocks());
        for (int open = scans.Values.Count(scan => scan.Decoders.Length > 0 && scan.Left > 0); open > 0;)
        {
            if (!bytes.TryTake(data.IdBytes, out ReadOnlySpan<byte> id) || Find(scans, Id(id)) is not { } scan
                || !TryTakeRecord(bytes, scan, out ReadOnlySpan<byte> record))
            {
                IsCutShort |= scans.Values.Any(one => one.Decoders.Length > 0 && one.Left > 0 && one.Group.RecordCount is not null);
                return;
            }

            if (scan.Decoders.Length > 0 && scan.Left > 0)
            {
                // Where no count says so, the records end with the first whose time falls: what follows is padding or older bytes.
                bool isStale = scan.Group.RecordCount is null && scan.Decoders[0].WouldFall(record);
                Decode(isStale ? [] : scan.Decoders, record);
                scan.Left = isStale ? 0 : scan.Left - 1;
                open -= scan.Left == 0 ? 1 : 0;
            }
        }
    }

    // What follows the last record of a file that was never closed is anything.
    private static GroupScan? Find(Dictionary<ulong, GroupScan> scans, ulong id) => scans.GetValueOrDefault(id)
        ?? (scans.Values.First().Group.RecordCount is null ? null : throw new InvalidDataException("a record belongs to no group"));

    private static bool TryTakeRecord(RecordBytes bytes, GroupScan scan, out ReadOnlySpan<byte> record)
    {
        long length = scan.Length;
        if (scan.Group.HasVaryingLength)
        {
            if (!bytes.TryTake(sizeof(uint), out record))
            {
                return false;
            }

            length = BinaryPrimitives.ReadUInt32LittleEndian(record);
        }

        MdfFile.Check(length <= MaxRecordBytes, "a record is longer than the limit of 16 MB");
        return bytes.TryTake((int)length, out record);
    }

    private void Decode(ChannelDecoder[] decoders, ReadOnlySpan<byte> record)
    {
        if ((samples += decoders.Length) > MaxSamples)
        {
            throw new InvalidInputException($"{source} passes the limit of {MaxSamples} samples. Ask for fewer channels, or cut it.");
        }

        foreach (ChannelDecoder decoder in decoders)
        {
            decoder.Add(record);
        }
    }

    private sealed record GroupScan(ChannelGroup Group, ChannelDecoder[] Decoders)
    {
        public long Length { get; } = Group.DataBytes + Group.InvalidationBytes + Group.Data.TrailingBytes;

        public long Left { get; set; } = Group.RecordCount ?? long.MaxValue;
    }
}
