using System.Net;
using System.Runtime.CompilerServices;
using System.Text;
using MQTTnet.Formatter;
using SoftSensor.Mqtt.Options;
using SoftSensor.Storage;
using static SoftSensor.Mqtt.Settings.Binding<SoftSensor.Mqtt.Options.BrokerOptions>;

namespace SoftSensor.Mqtt.Settings;

/// <summary>The <c>Mqtt</c> section: where the broker is, and how to talk to it.</summary>
internal sealed record MqttSettings
{
    public const string Off = "none";
    private const string FilterRecordSuffix = "/subscriptions", ProbeSuffix = "/probe";
    private const int MaxNameBytes = 256;

    public string ClientId { get; init; } = ReadName(InCode?.ClientId, "+#") ?? "";

    /// <summary>The outside broker, if there is one. Otherwise the service runs a broker of its own.</summary>
    public string? OutsideHost { get; init; } = ReadHost();

    public IPAddress EmbeddedAddress { get; init; } = Embedded?.ListenAddress(InCode?.EmbeddedAddress) ?? IPAddress.Loopback;

    public bool AllowAnonymous { get; init; } = Embedded?.Switch(InCode?.EmbeddedAllowAnonymous) ?? false;

    public int Port
    {
        get => field > 0 ? field : Tls is null ? 1883 : 8883;
        init;
    } = Section?.Integer(InCode?.Port, 1, IPEndPoint.MaxPort) ?? 0;

    public int Qos { get; init; } = Section?.Integer(InCode?.Qos, 0, 1) ?? 1;

    public string? Group { get; init; } = ReadName(InCode?.Group, "+#/");

    /// <summary>Null tries MQTT 5, and then 3.1.1.</summary>
    public MqttProtocolVersion? Protocol { get; init; } = Section?.Choice(InCode?.Protocol, ["auto", "5", "3.1.1"]) switch
    {
        "5" => MqttProtocolVersion.V500,
        "3.1.1" => MqttProtocolVersion.V311,
        _ => null,
    };

    public string? Username { get; init; } = Section?.Text(InCode?.Username);

    /// <summary>A function, so that a password file is read afresh for each connection and printing the settings shows no secret.</summary>
    public Func<string?> Password { get; init; } = ReadPassword(Section);

    public TlsOptions? Tls { get; init; } = Section is null ? null : TlsOptions.Read(Section, InCode?.Tls);

    public string? WebSocketPath { get; init; } = Section?.Text(InCode?.WebSocketPath) is { } path ? $"/{path.TrimStart('/')}" : null;

    public TimeSpan KeepAlive { get; init; } =
        TimeSpan.FromSeconds(Section?.Integer(InCode?.KeepAlive?.TotalSeconds, 1, 3600, key: "KeepAliveSeconds") ?? 10);

    public TimeSpan MaxReconnectDelay { get; init; } = Section?.Seconds(InCode?.MaxReconnectDelay, 0.1, 3600) ?? TimeSpan.FromSeconds(5);

    public TimeSpan SessionExpiry { get; init; } = Section?.Seconds(InCode?.SessionExpiry, min: 1) ?? TimeSpan.FromDays(1);

    /// <summary>Three tries of a message fit well within a minute.</summary>
    public TimeSpan AckTimeout { get; init; } = Section?.Seconds(InCode?.AckTimeout, 0.1, 3600) ?? TimeSpan.FromSeconds(10);

    /// <summary>Publications a second, if the broker has a limit.</summary>
    public int? MaxPublishRate { get; init; } = Section?.Integer(InCode?.MaxPublishRate, 1, 1_000_000);

    /// <summary>Whether the one Sparkplug node lives on the link's connection, which then has neither session nor status.</summary>
    public bool SingleConnection { get; init; } = Section?.Switch(InCode?.SingleConnection) ?? false;

    public string? StatusTopic { get; init; } = ReadName(InCode?.StatusTopic, "+#");

    public int MaxPayloadBytes { get; init; } = Section?.Integer(InCode?.MaxPayloadBytes, 1 << 10, 16 << 20) ?? 1 << 20;

    public int MaxQueuedMessages { get; init; } = Section?.Integer(InCode?.MaxQueuedMessages, 1, 1_000_000) ?? 50_000;

    public bool IsEmbedded => OutsideHost is null;

    /// <summary>Where to connect. An embedded broker that listens everywhere is reached on loopback.</summary>
    public string Host => OutsideHost
        ?? (EmbeddedAddress.Equals(IPAddress.Any) ? "127.0.0.1" : EmbeddedAddress.Equals(IPAddress.IPv6Any) ? "::1" : $"{EmbeddedAddress}");

    /// <summary>The broker may fill our queue and no more. A small number would leave a burst in its queue, which is often short.</summary>
    public ushort ReceiveMaximum => (ushort)Math.Min(MaxQueuedMessages, ushort.MaxValue - 1);

    public string Address => Host.Contains(':') ? $"[{Host}]:{Port}" : $"{Host}:{Port}";

    public string Description =>
        (IsEmbedded ? $"embedded, on {new IPEndPoint(EmbeddedAddress, Port)}" : Address)
        + $", at QoS {Qos}{(Tls is null ? "" : " over TLS")}, as {ClientId}{(Group is null ? "" : $" in group {Group}")}";

    /// <summary>Where the service notes its session's filters, so that its next run can drop those no longer wanted.</summary>
    public string? FilterRecordTopic => StatusTopic is null || Qos == 0 ? null : StatusTopic + FilterRecordSuffix;

    /// <summary>Where a replica sends itself a message, to prove that shared subscriptions work.</summary>
    public string ProbeTopic => (StatusTopic ?? DefaultStatusTopic(ClientId)) + ProbeSuffix;

    private static SettingsReader? Embedded => Section?.Section("Embedded");

    /// <summary>Whether a topic is one of the service's own, which a wide filter may match but which hold no readings.</summary>
    public bool IsStatus(string topic) => StatusTopic is not null && topic.StartsWith(StatusTopic, StringComparison.Ordinal)
        && topic.AsSpan(StatusTopic.Length) is "" or FilterRecordSuffix or ProbeSuffix;

    public static MqttSettings Read(SettingsReader mqtt, BrokerOptions? inCode, string defaultClientId)
    {
        MqttSettings read = Bind(mqtt, inCode, () => new MqttSettings());
        string clientId = read.ClientId is "" ? defaultClientId : read.ClientId;
        string status = read.StatusTopic ?? (read.SingleConnection ? Off : DefaultStatusTopic(clientId));
        read = read with { ClientId = clientId, StatusTopic = status.Equals(Off, StringComparison.OrdinalIgnoreCase) ? null : status };

        // A misspelt key is the likelier cause of any conflict, so it is named first.
        mqtt.RefuseUnknownKeys();
        return read.Conflict(mqtt.Path) is var (key, complaint) ? throw mqtt.Invalid(key, complaint) : read;
    }

    private static string DefaultStatusTopic(string clientId) => $"softsensor/{clientId}/status";

    private static string? ReadHost() => Section?.Text(InCode?.Host, key: "Host")?.Trim().Trim('[', ']') switch
    {
        null => null,
        var host when Uri.CheckHostName(host) != UriHostNameType.Unknown => host,

        // The value is not repeated, because a URL may hold a password.
        _ => throw Section.Invalid(
            "Host", "must be a bare host name or IP address. The rest of a URL goes in Port, Tls, WebSocketPath and Username."),
    };

    private static string? ReadName(string? inCode, string forbidden, [CallerMemberName] string key = "") =>
        Section?.Text(inCode, key: key) is not { } name ? null
        : name.StartsWith('$') || name.Any(letter => forbidden.Contains(letter) || char.IsControl(letter))
            || Encoding.UTF8.GetByteCount(name) > MaxNameBytes
            ? throw Section.Invalid(key, $"is used in a topic, so it must not start with $, "
                + $"contain any of {string.Join(' ', forbidden.ToCharArray())}, or exceed {MaxNameBytes} bytes.")
            : name;

    private static Func<string?> ReadPassword(SettingsReader? mqtt)
    {
        string? password = mqtt?.Text(InCode?.Password, key: "Password");
        if (mqtt?.FilePath(InCode?.PasswordFile, "PasswordFile") is not { } file)
        {
            return () => password;
        }

        return password is not null ? throw mqtt.Invalid("PasswordFile", "and Password are both set. Keep one.") : () =>
        {
            try
            {
                return Encoding.UTF8.GetString(InputFile.ToUtf8(InputFile.Read(file, maxMegabytes: 1)).Span).TrimEnd('\r', '\n');
            }
            catch (InvalidInputException error)
            {
                throw mqtt.Invalid("PasswordFile", $"cannot be used: {error.Message}");
            }
        };
    }

    // The password is read whatever the name, so that an unusable file is refused now and not at each connection.
    private (string Key, string Complaint)? Conflict(string path) =>
        Password() is not null && Username is null && (IsEmbedded || Protocol == MqttProtocolVersion.V311)
            ? ("Username", "is missing, though there is a password. Only an outside MQTT 5 broker can do without it.")
        : SingleConnection && StatusTopic is not null
            ? ("StatusTopic", "cannot be used with SingleConnection, whose one will is the Sparkplug node's death.")
        : Tls?.Alpn is not null && WebSocketPath is not null
            ? ("Tls:Alpn", "cannot be used with WebSocketPath, whose protocol is HTTP. Remove one of them.")
        : IsEmbedded ? EmbeddedConflict(path) : null;

    private (string Key, string Complaint)? EmbeddedConflict(string path) =>
        (Group is not null ? "Group" : Tls is not null ? "Tls" : WebSocketPath is not null ? "WebSocketPath" : null) is { } unsupported
            ? (unsupported, $"needs an outside broker, since the embedded one does not offer it. Set {path}:Host.")
        : Username is not null && string.IsNullOrEmpty(Password())
            ? ("Password", "is missing. The embedded broker needs it, or PasswordFile, to check its clients against.")
        : !IPAddress.IsLoopback(EmbeddedAddress) && Username is null && !AllowAnonymous
            ? ("Embedded:Address", "opens the broker to the network, so it needs credentials. "
                + $"Set {path}:Username and a password, or waive them with {path}:Embedded:AllowAnonymous.")
        : null;
}
