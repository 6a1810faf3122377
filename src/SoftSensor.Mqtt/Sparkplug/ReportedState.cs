using SoftSensor.Mqtt.Payloads;

namespace SoftSensor.Mqtt.Sparkplug;

/// <summary>What hosts have been told of one of our assets: its aliases, and its quality, flags and id.</summary>
internal sealed class ReportedState(ulong firstAlias)
{
    public const int TextCount = 3;

    private readonly (byte[] Bytes, int Length)[] texts = [.. Enumerable.Repeat<(byte[], int)>(([], -1), TextCount)];

    public ulong FirstAlias { get; } = firstAlias;

    /// <summary>Notes a text's value, and says whether it has changed.</summary>
    public bool Change(int text, ReadOnlySpan<byte> value)
    {
        // An id can be as long as a payload, which is too much to keep for every asset.
        const int LongestKept = 256;
        ref (byte[] Bytes, int Length) known = ref texts[text];
        if (known.Length == value.Length && known.Bytes.AsSpan().StartsWith(value))
        {
            return false;
        }

        known.Length = value.Length <= LongestKept ? value.Length : -1;
        if (known.Length > 0)
        {
            Buffers.Reserve(ref known.Bytes, value.Length);
            value.CopyTo(known.Bytes);
        }

        return true;
    }
}
