using MQTTnet.Adapter;
using MQTTnet.Exceptions;
using MQTTnet.Formatter;
using MQTTnet.Packets;
using Qos = MQTTnet.Protocol.MqttQualityOfServiceLevel;

namespace SoftSensor.Mqtt.Link.Wire;

/// <summary>
/// MQTT packets over a transport. MQTTnet's clients make a write for each packet and allocate each one whole, however
/// large; this batches writes and skips what is oversized, and leaves all but PUBLISH and PUBACK to MQTTnet's codec.
/// </summary>
internal sealed class PacketStream(ITransport transport, MqttProtocolVersion version, int maxPayloadBytes) : IDisposable
{
    public const int ReadSize = 1 << 15;
    private const int RoomForTopicAndProperties = 1 << 17;

    private readonly MqttPacketFormatterAdapter codec = new(version, new MqttBufferWriter(256, 1 << 16));
    private readonly ByteQueue input = new();
    private readonly ByteQueue output = new();
    private int toSkip;

    public bool IsVersion5 => version == MqttProtocolVersion.V500;

    public long BytesRead { get; private set; }

    public long BytesWritten { get; private set; }

    public bool WaitForInput(TimeSpan timeout) => transport.WaitForInput(timeout);

    public bool WaitPastAcknowledgement(TimeSpan timeout) => input.Length == 0 && transport.WaitPastAcknowledgement(timeout);

    /// <summary>Reads once, after <see cref="WaitForInput"/>. Returns whether more is likely to be waiting.</summary>
    public bool Fill()
    {
        int count = transport.Read(input.Reserve(ReadSize));
        input.Commit(count);
        BytesRead += count;
        return count >= ReadSize / 8;
    }

    /// <summary>The next whole packet that has been read. It is valid until the next <see cref="Fill"/>.</summary>
    public bool TryRead(out Packet packet)
    {
        int skipped = Math.Min(toSkip, input.Length);
        input.Remove(skipped);
        toSkip -= skipped;

        packet = default;
        ReadOnlySpan<byte> bytes = input.Bytes;
        if (bytes.IsEmpty || Packet.ReadLength(bytes[1..], out int length) is not (> 0 and int lengthSize))
        {
            return false;
        }

        int kept = Math.Min(length, maxPayloadBytes + RoomForTopicAndProperties);
        if (bytes.Length < 1 + lengthSize + kept)
        {
            return false;
        }

        packet = new Packet(bytes[0], bytes.Slice(1 + lengthSize, kept), truncated: kept < length);
        input.Remove(1 + lengthSize + kept);
        toSkip = length - kept;
        return true;
    }

    public T Decode<T>(in Packet packet)
        where T : MqttPacket
    {
        try
        {
            return codec.Decode(new ReceivedMqttPacket(packet.Header, packet.Body.ToArray(), packet.Body.Length + 2)) as T
                ?? throw Packet.Malformed();
        }
        catch (Exception error) when (error is MqttProtocolViolationException or ArgumentException or IndexOutOfRangeException)
        {
            throw Packet.Malformed();
        }
    }

    public void Write(MqttPacket packet) => output.Append(codec.Encode(packet).Join());

    /// <summary>Writes a CONNECT, which under MQTT 5 may have a password and no user name.</summary>
    public void WriteConnect(MqttConnectPacket request)
    {
        bool isNameless = request is { Username: null, Password: not null };
        request.Username = isNameless ? "" : request.Username;
        ReadOnlySpan<byte> bytes = codec.Encode(request).Join();
        output.Append(isNameless ? ConnectPackets.WithoutUsername(bytes, request.Password!.Length) : bytes);
    }

    public void Write(in Publication publication) => publication.Write(output, IsVersion5);

    public void WriteSubscription(ushort id, string[] filters, Func<string, int> qos) => Write(new MqttSubscribePacket
    {
        PacketIdentifier = id,
        TopicFilters = [.. filters.Select(one => new MqttTopicFilter { Topic = one, QualityOfServiceLevel = (Qos)qos(one) })],
    });

    public void WriteAcknowledgement(ushort id) => output.Append([0x40, 2, (byte)(id >> 8), (byte)id]);

    /// <summary>Sends everything written since the last flush, in one system call.</summary>
    public void Flush()
    {
        if (output.Length > 0)
        {
            transport.Write(output.Bytes);
            BytesWritten += output.Length;
            output.Remove(output.Length);
        }
    }

    /// <summary>Says goodbye, so that the broker discards the will.</summary>
    public void Disconnect()
    {
        Write(new MqttDisconnectPacket());
        Flush();
        try
        {
            // Closing with input unread resets the connection, and the broker may then lose our last packets.
            for (long end = Environment.TickCount64 + 500; Environment.TickCount64 < end && WaitForInput(TimeSpan.FromMilliseconds(200));)
            {
                Fill();
                input.Remove(input.Length);
            }
        }
        catch (LinkException)
        {
            // The broker has hung up, as it should.
        }
    }

    public void Dispose() => transport.Dispose();
}
