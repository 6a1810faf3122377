using System.IO.Compression;
using System.Text.RegularExpressions;

namespace SoftSensor.Calibration.Containers;

/// <summary>Unpacks gzip and zip as they are read, within limits that stop a small archive from filling the machine.</summary>
internal static partial class Archive
{
    // Logs pack to between a third and a hundredth of their size, and one line repeated to a thousandth.
    private const int MaxRatio = 250, MegabytesAtAnyRatio = 64, MaxGigabytes = 4;
    private const int NamesListed = 10;

    public static bool IsGzip(ReadOnlySpan<byte> start) => start is [0x1F, 0x8B, 8, ..];

    public static bool IsZip(ReadOnlySpan<byte> start) => start is [(byte)'P', (byte)'K', 3, 4, ..];

    /// <param name="start">The bytes that were already taken from the stream.</param>
    /// <param name="rest">The others.</param>
    /// <param name="source">What to call it in a message.</param>
    public static Stream Gunzip(byte[] start, Stream rest, string source)
    {
        var packed = new GzipBytes(start, rest);
        return new Unpacked(() => new GZipStream(packed, CompressionMode.Decompress), () => packed.Count, source);
    }

    /// <summary>The table in a zip archive, and whether it took the name to choose it. Null if it may itself be a workbook.</summary>
    public static (Stream Content, bool IsChosen)? Unzip(Stream stream, string source, string? wanted)
    {
        if (Files(stream) is not { } files || files.Any(entry => WorkbookPart().IsMatch(entry.FullName)))
        {
            return null;
        }

        ZipArchiveEntry? named = Array.Find(files, entry => IsWanted(entry.FullName)) ?? Only(files.Where(entry => IsWanted(entry.Name)));
        ZipArchiveEntry[] tables = Array.FindAll(files, entry => !NoTable().IsMatch(entry.FullName));
        ZipArchiveEntry table = named ?? Only(tables) ?? throw new InvalidInputException(tables.Length == 0
            ? $"{source} is a zip archive with no table in it."
            : $"{source} holds several files: {string.Join(", ", tables.Take(NamesListed).Select(entry => entry.FullName))}"
                + $"{(tables.Length > NamesListed ? ", ..." : ".")} Choose one with TableOptions.Sheet, or unpack them and give them all.");
        Require.That(!table.IsEncrypted, $"{source} is protected by a password. Unpack it, and give the table in it.");
        CheckSize(table.Length, table.CompressedLength, source);
        return (new Unpacked(table.Open, () => table.CompressedLength, source), named is not null);

        bool IsWanted(string name) => name.Equals(wanted, StringComparison.OrdinalIgnoreCase);

        static ZipArchiveEntry? Only(IEnumerable<ZipArchiveEntry> entries) => entries.ToArray() is [var only] ? only : null;
    }

    private static ZipArchiveEntry[]? Files(Stream stream)
    {
        try
        {
            return [.. new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true).Entries.Where(entry => entry.Name.Length > 0)];
        }
        catch (InvalidDataException)
        {
            return null;
        }
    }

    private static void CheckSize(long unpacked, long packed, string source)
    {
        if (unpacked > (long)MaxGigabytes << 30 || unpacked > Math.Max(MegabytesAtAnyRatio << 20, packed * MaxRatio))
        {
            throw new InvalidInputException($"{source} unpacks to more than the limit of {MaxRatio} times its size, or of "
                + $"{MaxGigabytes} GB. If you trust it, unpack it and give the table in it.");
        }
    }

    [GeneratedRegex(@"^(\[Content_Types]\.xml|content\.xml|Index/Document\.iwa)$|[/\\]workbook\.(xml|bin)$", RegexOptions.IgnoreCase)]
    private static partial Regex WorkbookPart();

    [GeneratedRegex(@"(^|/)(__MACOSX/|\.[^./]|read_?me|lies_?mich|licen[cs]e|Thumbs\.db)|\.(pdf|md|docx?|html?|xml|ini|png|jpe?g)$",
        RegexOptions.IgnoreCase)]
    private static partial Regex NoTable();

    private sealed class Unpacked(Func<Stream> open, Func<long> packed, string source) : ForwardStream
    {
        private Stream? content;
        private long total;

        public override int Read(Span<byte> buffer)
        {
            try
            {
                int count = (content ??= open()).Read(buffer);
                CheckSize(total += count, packed(), source);
                return count;
            }
            catch (InvalidDataException error)
            {
                throw new InvalidInputException(
                    $"{source} is damaged, cut short, or packed by another method than deflate. Copy it again, or unpack it.", error);
            }
        }
    }

    private sealed class GzipBytes(ReadOnlyMemory<byte> start, Stream rest) : ForwardStream
    {
        private bool hasEnded;

        public long Count { get; private set; }

        public override int Read(Span<byte> buffer)
        {
            int count = start.IsEmpty ? rest.Read(buffer) : Math.Min(start.Length, buffer.Length);
            start.Span[..Math.Min(start.Length, count)].CopyTo(buffer);
            start = start[Math.Min(start.Length, count)..];
            Count += count;
            if (count > 0)
            {
                return count;
            }

            // GZipStream ends in silence where a file is cut short. After a whole file it stops at a stray byte, and otherwise asks on.
            (hasEnded, buffer[0]) = hasEnded ? throw new InvalidDataException("The archive is cut short.") : (true, default(byte));
            return 1;
        }
    }
}
