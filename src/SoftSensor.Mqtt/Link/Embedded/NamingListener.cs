using System.Collections.Concurrent;
using System.Net;
using System.Security.Cryptography.X509Certificates;
using MQTTnet.Adapter;
using MQTTnet.Diagnostics.Logger;
using MQTTnet.Formatter;
using MQTTnet.Packets;
using MQTTnet.Protocol;
using MQTTnet.Server;
using MQTTnet.Server.Internal.Adapter;
using SoftSensor.Mqtt.Settings;

namespace SoftSensor.Mqtt.Link.Embedded;

/// <summary>
/// MQTTnet's TCP listener, giving an id to each client that comes without one. Its broker would refuse them under
/// MQTT 3.1.1, and that is how mosquitto_sub and Paho connect by default. A client that sets a Receive Maximum gets a
/// <see cref="SendWindow"/>, and so does the service under either version. Sent more than its queue takes, it would
/// reconnect for the rest, and MQTTnet can reorder or repeat messages when a session resumes under load.
/// </summary>
internal sealed class NamingListener(MqttSettings service) : IMqttServerAdapter
{
    private readonly MqttTcpServerAdapter tcp = new();

    public Func<IMqttChannelAdapter, Task>? ClientHandler { get; set; }

    /// <summary>The windows of the clients that are connected, by their ids.</summary>
    public ConcurrentDictionary<string, SendWindow> Windows { get; } = new(StringComparer.Ordinal);

    public Task StartAsync(MqttServerOptions options, IMqttNetLogger logger)
    {
        tcp.ClientHandler = ServeAsync;
        return tcp.StartAsync(options, logger);
    }

    public Task StopAsync() => tcp.StopAsync();

    public void Dispose() => tcp.Dispose();

    private async Task ServeAsync(IMqttChannelAdapter inner)
    {
        using var channel = new NamingChannel(inner, service, Windows);
        await (ClientHandler?.Invoke(channel) ?? Task.CompletedTask).ConfigureAwait(false);
    }

    private sealed class NamingChannel(IMqttChannelAdapter inner, MqttSettings service, ConcurrentDictionary<string, SendWindow> windows)
        : IMqttChannelAdapter
    {
        private bool greeted;
        private string clientId = "";
        private SendWindow? window;

        public long BytesReceived => inner.BytesReceived;

        public long BytesSent => inner.BytesSent;

        public X509Certificate2 ClientCertificate => inner.ClientCertificate;

        public EndPoint RemoteEndPoint => inner.RemoteEndPoint;

        public EndPoint LocalEndPoint => inner.LocalEndPoint;

        public bool IsSecureConnection => inner.IsSecureConnection;

        public MqttPacketFormatterAdapter PacketFormatterAdapter => inner.PacketFormatterAdapter;

        public Task<MqttPacket> ReceivePacketAsync(CancellationToken cancellationToken) =>
            greeted && window is null ? inner.ReceivePacketAsync(cancellationToken) : ReceiveAndInspectAsync(cancellationToken);

        public Task SendPacketAsync(MqttPacket packet, CancellationToken cancellationToken)
        {
            // Only now is the client known to be who it says.
            if (window is not null && packet is MqttConnAckPacket { ReasonCode: MqttConnectReasonCode.Success } accepted)
            {
                windows[clientId = accepted.AssignedClientIdentifier ?? clientId] = window;
            }

            return window is not null && packet is MqttPublishPacket message
                ? window.SendAsync(message, cancellationToken)
                : inner.SendPacketAsync(packet, cancellationToken);
        }

        public Task ConnectAsync(CancellationToken cancellationToken) => inner.ConnectAsync(cancellationToken);

        public Task DisconnectAsync(CancellationToken cancellationToken) => inner.DisconnectAsync(cancellationToken);

        public void ResetStatistics() => inner.ResetStatistics();

        // MQTTnet's listener disposes of the inner channel.
        public void Dispose() => windows.TryRemove(new(clientId, window!));

        private async Task<MqttPacket> ReceiveAndInspectAsync(CancellationToken cancellation)
        {
            MqttPacket packet = await inner.ReceivePacketAsync(cancellation).ConfigureAwait(false);
            window?.Received(packet, cancellation);
            if (!greeted && packet is MqttConnectPacket request)
            {
                // The service gets half of its queue's bytes, because the queue keeps a note with each message.
                clientId = request.ClientId ?? "";
                window = clientId == service.ClientId ? new SendWindow(inner, service.ReceiveMaximum, Inbox.MaxBytes / 2)
                    : request.ReceiveMaximum > 0 ? new SendWindow(inner, request.ReceiveMaximum)
                    : null;
                if (clientId is "" && request.CleanSession && PacketFormatterAdapter.ProtocolVersion == MqttProtocolVersion.V311)
                {
                    request.ClientId = EmbeddedBroker.NewClientId();
                }
            }

            greeted = true;
            return packet;
        }
    }
}
