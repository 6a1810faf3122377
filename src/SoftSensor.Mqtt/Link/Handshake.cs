using System.Text;
using MQTTnet.Formatter;
using MQTTnet.Packets;
using MQTTnet.Protocol;
using SoftSensor.Mqtt.Link.Messages;
using SoftSensor.Mqtt.Link.Wire;
using SoftSensor.Mqtt.Settings;

namespace SoftSensor.Mqtt.Link;

/// <summary>Opens a connection, and puts a refusal into words.</summary>
/// <param name="Settings">Where the broker is, and who we are.</param>
internal sealed record Handshake(MqttSettings Settings)
{
    public static readonly TimeSpan Timeout = TimeSpan.FromSeconds(10);

    private const string NoRetain =
        $"it keeps no retained messages, which the status needs. Set Mqtt:StatusTopic to '{MqttSettings.Off}'";

    /// <summary>Whether the broker keeps our subscriptions and queues our messages while we are away.</summary>
    public bool Persistent { get; init; }

    public LastWill? Will { get; init; }

    private string NoQos1 => Will is { IsStatus: false }
        ? "it does not offer QoS 1, which the death of a Sparkplug node needs. Raise the broker's limit"
        : Settings.Qos == 1 ? "it does not offer QoS 1. Set Mqtt:Qos to 0"
        : "it takes no last will at QoS 0. Check the broker's limit, or set Mqtt:StatusTopic to 'none'";

    public Connection Connect(CancellationToken cancellation)
    {
        try
        {
            return ConnectInAnyVersion(cancellation);
        }
        catch (LinkException error) when (error.MayBeOverMessage && Will is not null)
        {
            if (FaultOfWill(Will, cancellation) is not { } fault)
            {
                throw;
            }

            try
            {
                // The broker may only have been starting.
                return ConnectInAnyVersion(cancellation);
            }
            catch (LinkException again) when (again.MayBeOverMessage)
            {
                throw Refusal(fault + again.Remark);
            }
        }
    }

    private static LinkException Refusal(string cause, bool mayBeOverWill = false, string? remark = null) =>
        new($"The broker refused the connection: {cause}{remark}.") { IsRefusal = true, MayBeOverMessage = mayBeOverWill, Remark = remark };

    private static Packet AwaitAnswer(PacketStream stream, CancellationToken cancellation)
    {
        long deadline = Environment.TickCount64 + (long)Timeout.TotalMilliseconds;
        Packet answer;
        while (!stream.TryRead(out answer))
        {
            cancellation.ThrowIfCancellationRequested();
            if (stream.WaitForInput(BrokerLink.TickInterval))
            {
                stream.Fill();
            }
            else if (Environment.TickCount64 > deadline)
            {
                throw new LinkException($"The broker did not answer within {Timeout.TotalSeconds:0} s.");
            }
        }

        return answer is { Type: MqttControlPacketType.ConnAck, Body.Length: >= 2 } ? answer : throw Packet.Malformed();
    }

    // An old broker answers MQTT 5 in its own version, so the code is read before the packet is decoded.
    private static MqttConnectReasonCode ReasonOf(byte code) => (MqttConnectReturnCode)code switch
    {
        MqttConnectReturnCode.ConnectionRefusedUnacceptableProtocolVersion => MqttConnectReasonCode.UnsupportedProtocolVersion,
        MqttConnectReturnCode.ConnectionRefusedIdentifierRejected => MqttConnectReasonCode.ClientIdentifierNotValid,
        MqttConnectReturnCode.ConnectionRefusedServerUnavailable => MqttConnectReasonCode.ServerUnavailable,
        MqttConnectReturnCode.ConnectionRefusedBadUsernameOrPassword => MqttConnectReasonCode.BadUserNameOrPassword,
        MqttConnectReturnCode.ConnectionRefusedNotAuthorized => MqttConnectReasonCode.NotAuthorized,
        _ => (MqttConnectReasonCode)code,
    };

    /// <summary>A broker that objects to a will answers as it does to a stranger, so the way to tell is to ask for less.</summary>
    private string? FaultOfWill(LastWill will, CancellationToken cancellation)
    {
        string remedy = will.IsStatus ? $", or set Mqtt:StatusTopic to another or to '{MqttSettings.Off}'" : "";
        return !IsAcceptedWith(null) ? null
            : will.Retained && IsAcceptedWith(will with { Retained = false }) ? NoRetain
            : will.Qos == 1 && IsAcceptedWith(will with { Qos = 0, Retained = false }) ? NoQos1
            : $"it does not allow a last will on '{will.Topic}'. Grant the right to publish to that topic{remedy}";

        bool IsAcceptedWith(LastWill? lesser)
        {
            try
            {
                using Connection trial = (this with { Will = lesser }).ConnectInAnyVersion(cancellation);
                trial.Stream.Disconnect();
                return true;
            }
            catch (LinkException)
            {
                return false;
            }
        }
    }

    private Connection ConnectInAnyVersion(CancellationToken cancellation)
    {
        // MQTT 5 is tried first each time, because a hang-up may only mean that the broker was restarting.
        bool mayFallBack = Settings.Protocol is null && (Settings.Username is not null || Settings.Password() is null);
        return TryConnect(Settings.Protocol ?? MqttProtocolVersion.V500, mayFallBack, cancellation)
            ?? TryConnect(MqttProtocolVersion.V311, mayFallBack: false, cancellation)!;
    }

    private Connection? TryConnect(MqttProtocolVersion version, bool mayFallBack, CancellationToken cancellation)
    {
        MqttConnectPacket request = Request();
        ITransport transport = Settings is { Tls: null, WebSocketPath: null }
            ? SocketTransport.Connect(Settings, Timeout / 2, cancellation)
            : ChannelTransport.Connect(Settings, Timeout, cancellation);
        var stream = new PacketStream(transport, version, Settings.MaxPayloadBytes);
        Connection? connection = null;
        try
        {
            stream.WriteConnect(request);
            stream.Flush();
            connection = Accept(stream, AwaitAnswer(stream, cancellation));
            return connection is not null || mayFallBack ? connection : throw Refusal(Settings.Protocol is null && stream.IsVersion5
                ? "it does not speak MQTT 5, which a password without a user name needs. Set Mqtt:Username"
                : "it does not speak this version of MQTT. Check Mqtt:Protocol");
        }
        catch (LinkException error) when (error.IsHangUp)
        {
            string hint = Settings.Tls is null
                ? "whether this port expects TLS or WebSockets"
                : "whether it demands, and trusts, a client certificate (Mqtt:Tls:CertificateFile), or needs Mqtt:Tls:Alpn";
            return mayFallBack ? null
                : throw new LinkException($"The broker closed the connection without answering. Check {hint}.", error)
                {
                    MayBeOverMessage = true,
                };
        }
        finally
        {
            if (connection is null)
            {
                stream.Dispose();
            }
        }
    }

    private MqttConnectPacket Request() => new()
    {
        ClientId = Settings.ClientId,
        Username = Settings.Username,
        Password = Settings.Password() is { } password ? Encoding.UTF8.GetBytes(password) : null,
        CleanSession = !Persistent,
        SessionExpiryInterval = Persistent ? (uint)Settings.SessionExpiry.TotalSeconds : 0,
        KeepAlivePeriod = (ushort)Settings.KeepAlive.TotalSeconds,
        ReceiveMaximum = Settings.ReceiveMaximum,
        RequestProblemInformation = true,
        WillFlag = Will is not null,
        WillTopic = Will?.Topic,
        WillMessage = Will?.Payload,
        WillRetain = Will?.Retained ?? false,
        WillQoS = (MqttQualityOfServiceLevel)(Will?.Qos ?? 0),
    };

    /// <summary>Null if the broker does not speak this version.</summary>
    private Connection? Accept(PacketStream stream, in Packet answer)
    {
        MqttConnectReasonCode reason = ReasonOf(answer.Body[1]);
        if (reason == MqttConnectReasonCode.UnsupportedProtocolVersion)
        {
            return null;
        }

        if (reason != MqttConnectReasonCode.Success)
        {
            // The flags, the code and the length of no properties take three bytes.
            throw Explain(reason, stream.IsVersion5 && answer.Body.Length > 3 ? stream.Decode<MqttConnAckPacket>(answer) : null);
        }

        MqttConnAckPacket accepted = stream.Decode<MqttConnAckPacket>(answer);
        var limits = new BrokerLimits(Settings.KeepAlive);
        limits = stream.IsVersion5 ? limits.With(accepted) with { SessionSeconds = ConnectPackets.SessionExpiry(answer.Body) } : limits;
        return new Connection(stream, limits, accepted.IsSessionPresent) { Will = Will };
    }

    private LinkException Explain(MqttConnectReasonCode reason, MqttConnAckPacket? answer)
    {
        string words = BrokerReason.Describe(reason, answer?.ReasonString, answer?.ServerReference);
        string? remark = words == reason.ToString() ? null : $" ({words})";
        return reason switch
        {
            MqttConnectReasonCode.BadUserNameOrPassword or MqttConnectReasonCode.NotAuthorized => Refusal(
                Settings.Username is { } name ? $"the user name '{name}' or its password is wrong, or it is not authorized"
                : Settings.Password() is not null ? "the password is wrong, or it needs Mqtt:Username"
                : "not authorized without a user name and password. Set Mqtt:Username, and Mqtt:Password or Mqtt:PasswordFile",
                mayBeOverWill: reason == MqttConnectReasonCode.NotAuthorized,
                remark),
            MqttConnectReasonCode.ClientIdentifierNotValid =>
                Refusal($"it does not accept the client id '{Settings.ClientId}'. Check Mqtt:ClientId", remark: remark),
            MqttConnectReasonCode.RetainNotSupported => Refusal(NoRetain, remark: remark),
            MqttConnectReasonCode.QoSNotSupported => Refusal(NoQos1, remark: remark),
            _ => new LinkException($"The broker refused the connection ({words}).")
            {
                MayBeOverMessage = reason is MqttConnectReasonCode.TopicNameInvalid or MqttConnectReasonCode.ImplementationSpecificError,
                Remark = remark,
            },
        };
    }
}
