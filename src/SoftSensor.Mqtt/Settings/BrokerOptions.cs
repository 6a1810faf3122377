using System.Net;

namespace SoftSensor.Mqtt.Options;

/// <summary>The settings under <c>Mqtt</c>.</summary>
public sealed class BrokerOptions
{
    /// <summary>The broker's name or address. Without it the service runs a broker of its own.</summary>
    public string? Host { get; set; }

    /// <summary>By default 1883, or 8883 with <see cref="Tls"/>.</summary>
    public int? Port { get; set; }

    /// <summary>1, the default, keeps a session and loses no reading; 0 drops the oldest under overload.</summary>
    public int? Qos { get; set; }

    /// <summary>Each instance needs its own. The default is stable for one machine and application.</summary>
    public string? ClientId { get; set; }

    /// <summary>Replicas with one group name share the readings.</summary>
    public string? Group { get; set; }

    /// <summary>"5", "3.1.1", or by default "auto", which tries them in that order.</summary>
    public string? Protocol { get; set; }

    /// <summary>The name to log in with. The embedded broker demands it of its clients.</summary>
    public string? Username { get; set; }

    /// <summary>The password that goes with <see cref="Username"/>.</summary>
    public string? Password { get; set; }

    /// <summary>A file that holds the password. It is read for each connection.</summary>
    public string? PasswordFile { get; set; }

    /// <summary>Any instance turns on TLS.</summary>
    public TlsOptions? Tls { get; set; }

    /// <summary>Connects over WebSockets at this path, often /mqtt.</summary>
    public string? WebSocketPath { get; set; }

    /// <summary>A broker that is silent for this long is taken for gone. Whole seconds; by default 10.</summary>
    public TimeSpan? KeepAlive { get; set; }

    /// <summary>The longest wait between attempts to connect; by default 5 s.</summary>
    public TimeSpan? MaxReconnectDelay { get; set; }

    /// <summary>How long an MQTT 5 broker keeps the session while the service is away; by default a day.</summary>
    public TimeSpan? SessionExpiry { get; set; }

    /// <summary>How long an acknowledgement may take before the message is sent again on a new connection; by default 10 s.</summary>
    public TimeSpan? AckTimeout { get; set; }

    /// <summary>The most publications a second, for a broker that discards those over its rate.</summary>
    public int? MaxPublishRate { get; set; }

    /// <summary>Puts the one Sparkplug node on the service's own connection, which then keeps no session and has no status.</summary>
    public bool? SingleConnection { get; set; }

    /// <summary>Holds a retained "online" or "offline"; by default softsensor/CLIENTID/status. "none" turns it off.</summary>
    public string? StatusTopic { get; set; }

    /// <summary>A larger reading gets a bad estimate; by default 1 MiB.</summary>
    public int? MaxPayloadBytes { get; set; }

    /// <summary>How many messages may wait to be served; by default 50,000.</summary>
    public int? MaxQueuedMessages { get; set; }

    /// <summary>Where the embedded broker listens; by default loopback. Any other address needs credentials.</summary>
    public IPAddress? EmbeddedAddress { get; set; }

    /// <summary>Lets clients into the embedded broker without credentials.</summary>
    public bool? EmbeddedAllowAnonymous { get; set; }
}
