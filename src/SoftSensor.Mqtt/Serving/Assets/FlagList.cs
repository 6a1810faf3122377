using SoftSensor.Mqtt.Formats;

namespace SoftSensor.Mqtt.Serving.Assets;

/// <summary>The flags of the estimate being made.</summary>
internal sealed class FlagList
{
    private string[] flags = new string[8];
    private int count;

    public ReadOnlySpan<string> Span => flags.AsSpan(0, count);

    public void Reset(ReadOnlySpan<string> first)
    {
        Buffers.Reserve(ref flags, first.Length);
        first.CopyTo(flags);
        count = first.Length;
    }

    public void Add(string flag)
    {
        Buffers.Reserve(ref flags, count + 1);
        flags[count++] = flag;
    }
}
