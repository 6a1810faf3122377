using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SoftSensor.Mqtt.Link.Wire;

namespace SoftSensor.Mqtt.Link;

/// <summary>Messages laid end to end in one buffer, each with a note of its owner's, so that queueing one allocates nothing.</summary>
internal sealed class MessageQueue<TNote>
    where TNote : unmanaged
{
    private readonly ByteQueue bytes = new();

    public int Count { get; private set; }

    public int Bytes => bytes.Length;

    public void Add(in TNote note, ReadOnlySpan<byte> topic, ReadOnlySpan<byte> payload)
    {
        var header = new Header(note, topic.Length, payload.Length);
        bytes.Append(MemoryMarshal.AsBytes(new ReadOnlySpan<Header>(in header)));
        bytes.Append(topic);
        bytes.Append(payload);
        Count++;
    }

    /// <summary>The message that starts this many bytes into the queue. Its spans are valid until the next <see cref="Add"/>.</summary>
    public Entry At(int offset)
    {
        ReadOnlySpan<byte> rest = bytes.Bytes[offset..];
        Header header = MemoryMarshal.Read<Header>(rest);
        rest = rest[Unsafe.SizeOf<Header>()..];
        return new Entry(header.Note, rest[..header.TopicLength], rest.Slice(header.TopicLength, header.PayloadLength));
    }

    public Entry RemoveFirst()
    {
        Entry first = At(0);
        bytes.Remove(first.Size);
        Count--;
        return first;
    }

    public void TrimIfEmpty() => bytes.TrimIfEmpty();

    public readonly ref struct Entry(TNote note, ReadOnlySpan<byte> topic, ReadOnlySpan<byte> payload)
    {
        public TNote Note { get; } = note;

        public ReadOnlySpan<byte> Topic { get; } = topic;

        public ReadOnlySpan<byte> Payload { get; } = payload;

        /// <summary>The bytes that it takes in the queue.</summary>
        public int Size => Unsafe.SizeOf<Header>() + Topic.Length + Payload.Length;
    }

    private readonly record struct Header(TNote Note, int TopicLength, int PayloadLength);
}
