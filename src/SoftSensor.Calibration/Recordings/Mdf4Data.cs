using System.Buffers.Binary;
using System.IO.Compression;

namespace SoftSensor.Calibration.Recordings;

/// <summary>Gives the bytes of MDF 4's data blocks in order, through their lists and their compression.</summary>
/// <param name="file">The file.</param>
/// <param name="isLastOpen">Whether the last block's length was never written, so that it runs to the next block or the end.</param>
internal sealed class Mdf4Data(MdfFile file, bool isLastOpen)
{
    public const string ColumnStorage = "data stored by column (MDF 4.2)";

    // The standard asks for 4 MB at most. A transposed block must be unpacked whole.
    private const int MaxPackedMegabytes = 128;

    // Deflate cannot pack more tightly than this, so more can only come from blocks that are read again and again.
    private const int MaxRatio = 1100;
    private const int ZipHeaderBytes = 24;

    private byte[] packed = [], unpacked = [];
    private long given;

    public IEnumerable<ReadOnlyMemory<byte>> Pieces(long address)
    {
        HashSet<long> seen = [];
        if (address != 0 && Mdf4Block.Header(file, address).Kind == "HL")
        {
            address = new Mdf4Block(file, address, "HL").Link(0);
        }

        while (address != 0)
        {
            MdfFile.Check(seen.Add(address), "its links form a loop");
            Mdf4Block? list = Mdf4Block.Header(file, address).Kind == "DL" ? new Mdf4Block(file, address, "DL") : null;
            long[] blocks = list is null
                ? [address] : [.. Enumerable.Range(1, Math.Max(0, list.LinkCount - 1)).Select(list.Link).Where(link => link != 0)];
            address = list?.Link(0) ?? 0;
            foreach (long block in blocks)
            {
                MdfFile.Check(list is null || seen.Add(block), "its links form a loop");
                foreach (ReadOnlyMemory<byte> piece in PiecesOf(block, isLast: address == 0 && block == blocks[^1]))
                {
                    MdfFile.Check((given += piece.Length) <= file.Length * MaxRatio, "its blocks of data overlap");
                    yield return piece;
                }
            }
        }
    }

    private static byte[] AtLeast(byte[] buffer, long length) => buffer.Length >= length ? buffer : new byte[length + (length / 8)];

    private IEnumerable<ReadOnlyMemory<byte>> PiecesOf(long address, bool isLast)
    {
        (string kind, long length, _) = Mdf4Block.Header(file, address);
        long start = address + Mdf4Block.HeaderBytes;
        return kind switch
        {
            "DT" when isLast && isLastOpen => file.Pieces(start, NextBlock(start) - start),
            "DT" or "SD" => file.Pieces(start, length - Mdf4Block.HeaderBytes),
            "DZ" => Unpacked(start),
            "LD" or "DV" => throw new NotSupportedException(ColumnStorage),
            _ => throw new InvalidDataException("a link does not lead to a block of data"),
        };
    }

    // Every block starts with ##, two capitals and four zeros.
    private long NextBlock(long from)
    {
        for (; from < file.Length; from += MdfFile.PieceBytes - Mdf4Block.HeaderBytes)
        {
            Span<byte> piece = file.Piece.AsSpan(0, (int)Math.Min(MdfFile.PieceBytes, file.Length - from));
            file.Fill(from, piece);
            for (int at = 0; piece[at..].IndexOf("##"u8) is >= 0 and int gap; at += gap + 1)
            {
                if (piece[(at + gap)..] is [_, _, >= (byte)'A' and <= (byte)'Z', >= (byte)'A' and <= (byte)'Z', 0, 0, 0, 0, ..])
                {
                    return from + at + gap;
                }
            }
        }

        return file.Length;
    }

    private IEnumerable<ReadOnlyMemory<byte>> Unpacked(long start)
    {
        byte[] header = file.Bytes(start, ZipHeaderBytes);
        (int method, long width) = (header[2], BinaryPrimitives.ReadUInt32LittleEndian(header.AsSpan(4)));
        (long length, long size) =
            (BinaryPrimitives.ReadInt64LittleEndian(header.AsSpan(8)), BinaryPrimitives.ReadInt64LittleEndian(header.AsSpan(16)));
        MdfFile.Check(size >= 0 && size <= file.Length - start - ZipHeaderBytes, "a block passes its end, so it may be cut short");
        MdfFile.Check(length >= 0 && length <= size * MaxRatio, "a compressed block has a wrong length");
        bool isTransposed = method == 1 && width > 1;
        if (method > 1 || (isTransposed ? Math.Max(size, length) : size) > MaxPackedMegabytes << 20)
        {
            throw new NotSupportedException(
                method > 1
                    ? "data compressed by another method than deflate" : $"a compressed block above the limit of {MaxPackedMegabytes} MB");
        }

        packed = AtLeast(packed, size);
        file.Fill(start + ZipHeaderBytes, packed.AsSpan(0, (int)size));
        using var zip = new ZLibStream(new MemoryStream(packed, 0, (int)size), CompressionMode.Decompress);
        if (isTransposed)
        {
            unpacked = AtLeast(unpacked, length);
            Inflate(zip, unpacked.AsSpan(0, (int)length));
        }

        for (long done = 0; done < length; done += MdfFile.PieceBytes)
        {
            Memory<byte> piece = file.Piece.AsMemory(0, (int)Math.Min(MdfFile.PieceBytes, length - done));
            if (isTransposed)
            {
                Untranspose(piece.Span, (int)done, (int)Math.Min(width, length + 1), (int)(length / width));
            }
            else
            {
                Inflate(zip, piece.Span);
            }

            // Reading past the end makes the library test the checksum.
            MdfFile.Check(
                done + piece.Length < length || Inflate(zip, stackalloc byte[1], mustFill: false) == 0, "a compressed block is too long");
            yield return piece;
        }
    }

    private static int Inflate(ZLibStream zip, Span<byte> bytes, bool mustFill = true)
    {
        try
        {
            return zip.ReadAtLeast(bytes, bytes.Length, mustFill);
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            throw new InvalidDataException("a compressed block cannot be unpacked", error);
        }
    }

    // The block holds the first byte of every record, then every second byte, and so on. What fills no record follows as it is.
    private void Untranspose(Span<byte> piece, int offset, int width, int rows)
    {
        byte[] columns = unpacked;
        (int row, int column) = Math.DivRem(offset, width);
        int index = 0;
        for (; row < rows && index < piece.Length; (row, column) = (row + 1, 0))
        {
            int end = Math.Min(piece.Length, index + width - column);
            for (int from = (column * rows) + row; index < end; from += rows)
            {
                piece[index++] = columns[from];
            }
        }

        columns.AsSpan(offset + index, piece.Length - index).CopyTo(piece[index..]);
    }
}
