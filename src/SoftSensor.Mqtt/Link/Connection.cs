using MQTTnet.Packets;
using MQTTnet.Protocol;
using SoftSensor.Mqtt.Link.Messages;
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
    private long pings;
    private long answeredPings;

    public PacketStream Stream => stream;

    public BrokerLimits Limits => limits;

    /// <summary>Whether the broker still had our session.</summary>
    public bool Resumed => resumed;

    public LastWill? Will { get; init; }

    public bool AwaitsPingResponse => answeredPings < pings;

    /// <summary>How long ago the broker last sent anything, as of the last <see cref="KeepAlive"/>.</summary>
    public TimeSpan Silence => TimeSpan.FromMilliseconds(Environment.TickCount64 - lastHeard);

    /// <summary>Returns the ping's number, for <see cref="HasAnswered"/>.</summary>
    public long Ping()
    {
        stream.Write(MqttPingReqPacket.Instance);
        lastPing = Environment.TickCount64;
        return ++pings;
    }

    public bool HasAnswered(long ping) => answeredPings >= ping;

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
                answeredPings = Math.Min(answeredPings + 1, pings);
                break;
            case MqttControlPacketType.Disconnect:
                MqttDisconnectPacket goodbye = stream.Decode<MqttDisconnectPacket>(packet);
                string words = BrokerReason.Describe(goodbye.ReasonCode, goodbye.ReasonString, goodbye.ServerReference);
                throw new LinkException($"The broker ended the connection ({words}).")
                {
                    IsTakeOver = goodbye.ReasonCode == MqttDisconnectReasonCode.SessionTakenOver,
                    MayBeOverMessage = !IsOverConnection(goodbye.ReasonCode),
                };
            default:
                throw Packet.Malformed();
        }
    }

    public void Dispose() => stream.Dispose();

    // No message is given up for these, since the next connection may well take it.
    private static bool IsOverConnection(MqttDisconnectReasonCode reason) => reason is MqttDisconnectReasonCode.SessionTakenOver
        or MqttDisconnectReasonCode.ServerBusy or MqttDisconnectReasonCode.ServerShuttingDown or MqttDisconnectReasonCode.KeepAliveTimeout
        or MqttDisconnectReasonCode.MessageRateTooHigh or MqttDisconnectReasonCode.QuotaExceeded
        or MqttDisconnectReasonCode.UseAnotherServer or MqttDisconnectReasonCode.ServerMoved
        or MqttDisconnectReasonCode.ConnectionRateExceeded or MqttDisconnectReasonCode.MaximumConnectTime;
}
