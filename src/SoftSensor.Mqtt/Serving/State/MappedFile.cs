using System.IO.MemoryMappedFiles;
using System.Numerics;
using System.Runtime.InteropServices;
using SoftSensor.Mqtt.Serving.Assets;
using SoftSensor.Storage;

namespace SoftSensor.Mqtt.Serving.State;

/// <summary>
/// Keeps a few numbers of each asset in a file that is mapped into memory. Writing them needs no system call, and they outlive a
/// process that is killed. An asset has two slots that are written in turn, so that one is always whole.
/// </summary>
internal sealed class MappedFile : PacedFile
{
    // A slot is 64-bit words: a checksum of the rest, a hash of the asset's name, its revision, and the numbers.
    private const int FormatVersion = 1, Checksum = 0, Name = 1, Revision = 2, Numbers = 3;
    private const int PageBytes = 4096, SparePart = 8;

    private readonly Dictionary<ulong, int> slots = [];
    private readonly Dictionary<ulong, ulong[]> loaded = [];
    private readonly Queue<int> free = [];
    private readonly Action<AssetState, Action<Span<double>>> exchange;
    private readonly Action<Span<double>> keep;
    private readonly uint layout;
    private readonly ulong[] words;
    private FileStream? file;
    private MemoryMappedViewAccessor? view;
    private int at = Numbers;
    private long neededBytes;
    private bool isChanged;

    /// <param name="path">The file, which need not exist.</param>
    /// <param name="meaning">What the numbers depend on, beside the outputs. Slots of another meaning fail their checksum.</param>
    /// <param name="exchange">Hands over an asset's numbers, to be read or overwritten.</param>
    /// <param name="plan">The model and the settings.</param>
    /// <param name="context">The sensor.</param>
    public MappedFile(
        string path, string meaning, Action<AssetState, Action<Span<double>>> exchange, ResolvedSettings plan, SensorContext context)
        : base(path, plan.Settings.Flush!.Value, context)
    {
        exchange(new AssetState("", plan.Fleet.CreateSensor()), numbers => at += numbers.Length);
        (this.exchange, words, keep) = (exchange, new ulong[at], numbers => numbers.CopyTo(Next(numbers.Length)));
        layout = (uint)JsonChecksum.Hash($"{FormatVersion} {meaning} {string.Concat(plan.Fleet.Model.Outputs.Select(Label))}");
    }

    private long SlotBytes => words.Length * sizeof(ulong);

    /// <summary>Reads what is there, or else discards it.</summary>
    public MappedFile Load(bool isWanted)
    {
        Try(isWanted && File.Exists(FilePath) ? Read : () => File.Delete(FilePath));
        return this;
    }

    /// <summary>Brings an asset up to what was loaded, if that is newer than its state. Returns the newer revision.</summary>
    public long Resume(AssetState state)
    {
        if (!loaded.Remove(state.Key, out ulong[]? slot) || (long)slot[Revision] <= state.Revision)
        {
            return state.Revision;
        }

        slot.CopyTo(words, 0);
        at = Numbers;
        exchange(state, numbers => Next(numbers.Length).CopyTo(numbers));
        return (long)slot[Revision];
    }

    /// <summary>Keeps an asset's numbers. It allocates nothing for an asset that has its slots.</summary>
    public void Write(AssetState state)
    {
        (words[Name], words[Revision], at) = (state.Key, (ulong)state.Revision, Numbers);
        exchange(state, keep);
        words[Checksum] = Sum(words);
        ref int slot = ref CollectionsMarshal.GetValueRefOrAddDefault(slots, words[Name], out bool exists);
        slot = exists ? slot ^ 1 : free.TryDequeue(out int vacant) ? vacant : 2 * (slots.Count - 1);
        Put(slot);
    }

    public void Remove(AssetState state)
    {
        Changed.Remove(state);
        if (slots.Remove(state.Key, out int slot))
        {
            free.Enqueue(slot);
            Array.Clear(words);
            Put(slot);
            Put(slot ^ 1);
        }
    }

    public void WriteChanged()
    {
        foreach (AssetState state in Changed)
        {
            Write(state);
        }

        Changed.Clear();
    }

    public override void Dispose()
    {
        base.Dispose();
        view?.SafeMemoryMappedViewHandle.Dispose();
        file?.Dispose();
    }

    protected override Action? TakeChanges()
    {
        if (Trouble is not null)
        {
            Try(Map);
        }

        (bool mustFlush, isChanged) = (isChanged && Trouble is null, false);
        return mustFlush ? FlushToDisk : null;
    }

    private static string Label(Quantity output) => $"{output.Name}\n{output.Unit}\n";

    private uint Sum(ulong[] slot)
    {
        uint sum = layout;
        foreach (ulong word in slot.AsSpan(Name))
        {
            sum = BitOperations.Crc32C(sum, word);
        }

        return sum;
    }

    private Span<double> Next(int count) => MemoryMarshal.Cast<ulong, double>(words.AsSpan((at += count) - count, count));

    private void Read()
    {
        ulong[] all = MemoryMarshal.Cast<byte, ulong>(InputFile.Read(FilePath, MaxMegabytes).Span).ToArray();
        foreach ((int pair, ulong[][] both) in all.Chunk(words.Length).Chunk(2).Index())
        {
            ulong[]? newer = both.Where(slot => slot.Length == words.Length && slot[Checksum] == Sum(slot)).MaxBy(slot => slot[Revision]);
            if (newer is null || !loaded.TryAdd(newer[Name], newer) || !slots.TryAdd(newer[Name], (2 * pair) + both.IndexOf(newer)))
            {
                free.Enqueue(2 * pair);
            }
        }
    }

    private void Put(int slot)
    {
        neededBytes = Math.Max(neededBytes, (slot + 1) * SlotBytes);
        if (Trouble is null && !(view?.Capacity >= neededBytes))
        {
            Try(Map);
        }

        if (view?.Capacity >= (slot + 1) * SlotBytes)
        {
            view.SafeMemoryMappedViewHandle.WriteSpan<ulong>((ulong)(slot * SlotBytes), words);
            isChanged = true;
        }
    }

    // On Windows, flushing a view does not reach the disk by itself.
    private void FlushToDisk()
    {
        view!.Flush();
        file!.Flush(flushToDisk: true);
    }

    private void Map()
    {
        Flushing.Wait();
        file ??= new(FilePath, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);

        // Zeros take their room on the disk now, where a hole would fail later. Page by page, they are also cached and written so.
        while (file.Seek(0, SeekOrigin.End) <= neededBytes + (neededBytes / SparePart))
        {
            file.Write(new byte[PageBytes]);
        }

        using var map = MemoryMappedFile.CreateFromFile(file, null, 0, MemoryMappedFileAccess.ReadWrite, default, leaveOpen: true);
        (MemoryMappedViewAccessor? old, view) = (view, map.CreateViewAccessor());
        old?.SafeMemoryMappedViewHandle.Dispose();
    }
}
