using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;
using SoftSensor.Mqtt.Serving.Assets;

namespace SoftSensor.Mqtt.Serving.State;

/// <summary>
/// Each asset's latest totals, written before they are published so that they do not fall when the process is killed. The
/// operating system decides when they reach the disk, so after a power cut only the journal can be relied on. After a line
/// that names the format and the outputs, the file has a record of one length for each asset.
/// </summary>
internal sealed class TotalsFile : IDisposable
{
    private const int FormatVersion = 1;

    // A record is 64-bit words: a checksum of the rest, a hash of the asset's name, these three numbers, and the totals.
    private const int Checksum = 0, Name = 1, Readings = 2, Seconds = 3, Uncounted = 4, Sums = 5;

    private readonly Dictionary<ulong, long> offsets = [];
    private readonly SafeFileHandle file;
    private readonly byte[] record;
    private long end;

    /// <param name="path">The file, which need not exist.</param>
    /// <param name="outputs">The model's outputs. Records of other ones are dropped.</param>
    /// <param name="isWanted">Whether to keep the records that are there.</param>
    /// <exception cref="IOException">The file cannot be used.</exception>
    public TotalsFile(string path, IReadOnlyList<Quantity> outputs, bool isWanted)
    {
        file = File.OpenHandle(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.ReadWrite | FileShare.Delete);
        record = new byte[(Sums * sizeof(double)) + (outputs.Count * 3 * sizeof(double))];
        ulong names = Hash(MemoryMarshal.AsBytes(string.Join('\n', outputs.Select(output => $"{output.Name}\n{output.Unit}")).AsSpan()));
        byte[] header = Encoding.UTF8.GetBytes($"SoftSensor totals {FormatVersion} {names:x16}\n"), found = new byte[header.Length];
        RandomAccess.Read(file, found, 0);
        if (!isWanted || !found.AsSpan().SequenceEqual(header))
        {
            RandomAccess.SetLength(file, 0);
            RandomAccess.Write(file, header, 0);
        }

        for (end = header.Length; RandomAccess.Read(file, record, end) == record.Length; end += record.Length)
        {
            offsets[Words[Name]] = end;
        }
    }

    private Span<ulong> Words => MemoryMarshal.Cast<byte, ulong>(record.AsSpan());

    private Span<double> Numbers => MemoryMarshal.Cast<byte, double>(record.AsSpan());

    /// <summary>Brings an asset up to its record, if that is whole and newer than its state. Returns whether it was.</summary>
    public bool Resume(AssetState state)
    {
        if (!offsets.TryGetValue(HashOf(state), out long offset) || RandomAccess.Read(file, record, offset) < record.Length
            || Words[Checksum] != Hash(record.AsSpan(sizeof(ulong))) || (long)Words[Readings] <= state.ReadingCount)
        {
            return false;
        }

        state.ReadingCount = (long)Words[Readings];
        state.Sensor.ResumeTotals(Numbers[Seconds], MemoryMarshal.Cast<double, Estimate>(Numbers[Sums..]), Numbers[Uncounted]);
        return true;
    }

    /// <summary>Writes an asset's record. It allocates nothing for an asset that has one.</summary>
    public void Write(AssetState state)
    {
        ref long offset = ref CollectionsMarshal.GetValueRefOrAddDefault(offsets, Words[Name] = HashOf(state), out bool exists);
        (offset, end) = exists ? (offset, end) : (end, end + record.Length);
        Words[Readings] = (ulong)state.ReadingCount;
        (Numbers[Seconds], Numbers[Uncounted]) = (state.Sensor.LatestSeconds, state.Sensor.UncountedSeconds);
        MemoryMarshal.Cast<Estimate, double>(state.Sensor.Totals).CopyTo(Numbers[Sums..]);
        Words[Checksum] = Hash(record.AsSpan(sizeof(ulong)));
        RandomAccess.Write(file, record, offset);
    }

    public void Dispose() => file.Dispose();

    private static ulong HashOf(AssetState state) => Hash(MemoryMarshal.AsBytes(state.Name.AsSpan()));

    // FNV-1a. It is saved, so it cannot be HashCode, which differs from one process to the next.
    private static ulong Hash(ReadOnlySpan<byte> bytes)
    {
        ulong hash = 0xCBF29CE484222325;
        foreach (byte next in bytes)
        {
            hash = (hash ^ next) * 0x100000001B3;
        }

        return hash;
    }
}
