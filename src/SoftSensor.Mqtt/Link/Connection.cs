using MQTTnet.Packets;
using MQTTnet.Protocol;
using SoftSensor.Mqtt.Link.Wire;

namespace SoftSensor.Mqtt.Link;

/// <summary>A connection that the broker has accepted, and the pings that prove it is still there.</summary>
internal sealed class Connection(PacketStream stream, BrokerLimits limits, bool resumed) : IDisposable
{
    private long bytesRead;
    private long bytesWritten;
    private long lastHeard = Environment.TickCount64;
    private long lastSpoke = Environment.TickCount64;
    private long lastPing;
    private int unansweredPings;

    public PacketStream Stream => stream;

    public BrokerLimits Limits => limits;

    /// <summary>Whether the broker still had our session.</summary>
    public bool Resumed => resumed;

    public bool AwaitsPingResponse => unansweredPings > 0;

    /// <summary>How long ago the broker last sent anything, as of the last <see cref="KeepAlive"/>.</summary>
    public TimeSpan Silence => TimeSpan.FromMilliseconds(Environment.TickCount64 - lastHeard);

    public void Ping()
    {
        stream.Write(MqttPingReqPacket.Instance);
        lastPing = Environment.TickCount64;
        unansweredPings++;
    }

    /// <summary>
    /// Pings when either side has been quiet for half the keep-alive, and gives up after the other half. Pinging only when
    /// we have sent nothing, as the protocol allows, would let a busy publisher miss a silent broker.
    /// </summary>
    public void KeepAlive()
    {
        long now = Environment.TickCount64;
        double half = limits.KeepAlive.TotalMilliseconds / 2;
        lastHeard = stream.BytesRead == bytesRead ? lastHeard : now;
        lastSpoke = stream.BytesWritten == bytesWritten ? lastSpoke : now;
        (bytesRead, bytesWritten) = (stream.BytesRead, stream.BytesWritten);
        if (now - lastHeard > half && AwaitsPingResponse && now - lastPing > half && !stream.WaitForInput(TimeSpan.Zero))
        {
            throw new LinkException($"The broker has been silent for {Silence.TotalSeconds:0} s.");
        }

        // A response can queue behind a backlog of readings, and the broker must hear from us meanwhile.
        if (now - lastHeard > half ? !AwaitsPingResponse : now - lastSpoke > half)
        {
            Ping();
        }
    }

    /// <summary>Takes the packets that concern the connection itself. Any other is out of place.</summary>
    public void Handle(in Packet packet)
    {
        switch (packet.Type)
        {
            case MqttControlPacketType.PingResp:
                unansweredPings = Math.Max(unansweredPings - 1, 0);
                break;
            case MqttControlPacketType.Disconnect:
                MqttDisconnectReasonCode reason = stream.Decode<MqttDisconnectPacket>(packet).ReasonCode;
                throw new LinkException(reason == MqttDisconnectReasonCode.SessionTakenOver
                    ? "Another client has connected with the same client id. Give each instance its own Mqtt:ClientId."
                    : $"The broker ended the connection ({reason}).");
            default:
                throw Packet.Malformed();
        }
    }

    public void Dispose() => stream.Dispose();
}
