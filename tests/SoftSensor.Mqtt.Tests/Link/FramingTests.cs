using System.Buffers;
using MQTTnet.Formatter;
using MQTTnet.Packets;
using MQTTnet.Protocol;
using SoftSensor.Mqtt.Link.Wire;

namespace SoftSensor.Mqtt.Tests.Link;

/// <summary>Our framing of PUBLISH against MQTTnet's codec.</summary>
public class FramingTests
{
    [Theory]
    [InlineData(MqttProtocolVersion.V500)]
    [InlineData(MqttProtocolVersion.V311)]
    public void Packets_are_read_and_written_as_MQTTnet_does_however_the_stream_is_cut(MqttProtocolVersion version)
    {
        var random = new Random(1);
        MqttPublishPacket[] packets = [.. Enumerable.Range(0, 300).Select(_ => RandomPacket(random))];
        byte[] plain = Encode(version, packets);
        Array.ForEach(packets, packet => (packet.ContentType, packet.MessageExpiryInterval) = (new string('t', random.Next(200)), 60));
        using var transport = new ScriptedTransport(Encode(version, packets), random);
        using var stream = new PacketStream(transport, version, maxPayloadBytes: 1 << 20);

        while (stream.WaitForInput(TimeSpan.Zero))
        {
            stream.Fill();
            while (stream.TryRead(out Packet packet))
            {
                stream.Write(Publication.Read(packet, stream.IsVersion5));
            }
        }

        stream.Flush();
        Assert.Equal(plain, transport.Written.WrittenSpan);
    }

    [Fact]
    public void Skipping_an_oversized_packet_takes_little_memory()
    {
        MqttPublishPacket[] packets = [new() { Topic = "big", PayloadSegment = new byte[20_000_000] }, new() { Topic = "next" }];
        using var transport = new ScriptedTransport(Encode(MqttProtocolVersion.V500, packets), new Random(1));
        using var stream = new PacketStream(transport, MqttProtocolVersion.V500, maxPayloadBytes: 1024);
        List<(int, bool)> seen = [];
        long before = GC.GetAllocatedBytesForCurrentThread();

        while (stream.WaitForInput(TimeSpan.Zero))
        {
            stream.Fill();
            while (stream.TryRead(out Packet packet))
            {
                seen.Add((Publication.Read(packet, hasProperties: true).Topic.Length, packet.Truncated));
            }
        }

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1_000_000);
        Assert.Equal([(3, true), (4, false)], seen);
    }

    [Fact]
    public void Damaged_packets_give_a_result_or_a_clean_refusal()
    {
        var random = new Random(2);
        int refused = 0;
        for (int trial = 0; trial < 5000; trial++)
        {
            var body = new byte[random.Next(12)];
            random.GetItems<byte>([0, 0, 1, 2, 0x7F, 0x80, 0xFF], body);
            try
            {
                Publication read = Publication.Read(
                    new Packet((byte)(0x30 | random.Next(16)), body, truncated: random.Next(4) == 0), hasProperties: random.Next(2) == 0);
                Assert.InRange(read.Topic.Length + read.Payload.Length, 0, body.Length - 2);
            }
            catch (LinkException)
            {
                refused++;
            }
        }

        Assert.InRange(refused, 1, 4999);
    }

    private static MqttPublishPacket RandomPacket(Random random)
    {
        var payload = new byte[random.Next(1 << random.Next(17))];
        random.NextBytes(payload);
        bool acknowledged = random.Next(2) == 0;
        return new MqttPublishPacket
        {
            Topic = "µ/" + new string('x', random.Next(300)),
            PayloadSegment = payload,
            QualityOfServiceLevel = acknowledged ? MqttQualityOfServiceLevel.AtLeastOnce : MqttQualityOfServiceLevel.AtMostOnce,
            PacketIdentifier = (ushort)(acknowledged ? random.Next(1, 65536) : 0),
            Dup = acknowledged && random.Next(2) == 0,
            Retain = random.Next(2) == 0,
        };
    }

    private static byte[] Encode(MqttProtocolVersion version, MqttPublishPacket[] packets)
    {
        var codec = new MqttPacketFormatterAdapter(version, new MqttBufferWriter(4096, 65535));
        var bytes = new ArrayBufferWriter<byte>();
        Array.ForEach(packets, packet => bytes.Write(codec.Encode(packet).Join()));
        return bytes.WrittenSpan.ToArray();
    }

    /// <summary>Gives its bytes in pieces of random size, and keeps what is written.</summary>
    private sealed class ScriptedTransport(byte[] script, Random random) : ITransport
    {
        private int position;

        public ArrayBufferWriter<byte> Written { get; } = new();

        public bool WaitForInput(TimeSpan timeout) => position < script.Length;

        public int Read(Span<byte> buffer)
        {
            int count = Math.Min(1 + random.Next(1 << random.Next(15)), script.Length - position);
            script.AsSpan(position, count).CopyTo(buffer);
            position += count;
            return count;
        }

        public void Write(ReadOnlySpan<byte> bytes) => Written.Write(bytes);

        public void Dispose()
        {
        }
    }
}
