using System.Net;
using System.Security.Cryptography.X509Certificates;
using MQTTnet.Adapter;
using MQTTnet.Diagnostics.Logger;
using MQTTnet.Formatter;
using MQTTnet.Packets;
using MQTTnet.Server;
using MQTTnet.Server.Internal.Adapter;

namespace SoftSensor.Mqtt.Hosting;

/// <summary>
/// MQTTnet's TCP listener, giving an id to each client that comes without one. Its broker would refuse them under
/// MQTT 3.1.1, and that is how mosquitto_sub and Paho connect by default.
/// </summary>
internal sealed class NamingListener : IMqttServerAdapter
{
    private readonly MqttTcpServerAdapter tcp = new();

    public Func<IMqttChannelAdapter, Task>? ClientHandler { get; set; }

    public Task StartAsync(MqttServerOptions options, IMqttNetLogger logger)
    {
        tcp.ClientHandler = channel => ClientHandler?.Invoke(new NamingChannel(channel)) ?? Task.CompletedTask;
        return tcp.StartAsync(options, logger);
    }

    public Task StopAsync() => tcp.StopAsync();

    public void Dispose() => tcp.Dispose();

    private sealed class NamingChannel(IMqttChannelAdapter inner) : IMqttChannelAdapter
    {
        private bool greeted;

        public long BytesReceived => inner.BytesReceived;

        public long BytesSent => inner.BytesSent;

        public X509Certificate2 ClientCertificate => inner.ClientCertificate;

        public EndPoint RemoteEndPoint => inner.RemoteEndPoint;

        public EndPoint LocalEndPoint => inner.LocalEndPoint;

        public bool IsSecureConnection => inner.IsSecureConnection;

        public MqttPacketFormatterAdapter PacketFormatterAdapter => inner.PacketFormatterAdapter;

        public Task<MqttPacket> ReceivePacketAsync(CancellationToken cancellationToken) =>
            greeted ? inner.ReceivePacketAsync(cancellationToken) : ReceiveFirstAsync(cancellationToken);

        public Task SendPacketAsync(MqttPacket packet, CancellationToken cancellationToken) => inner.SendPacketAsync(packet, cancellationToken);

        public Task ConnectAsync(CancellationToken cancellationToken) => inner.ConnectAsync(cancellationToken);

        public Task DisconnectAsync(CancellationToken cancellationToken) => inner.DisconnectAsync(cancellationToken);

        public void ResetStatistics() => inner.ResetStatistics();

        public void Dispose() => inner.Dispose();

        private async Task<MqttPacket> ReceiveFirstAsync(CancellationToken cancellation)
        {
            greeted = true;
            MqttPacket packet = await inner.ReceivePacketAsync(cancellation).ConfigureAwait(false);
            if (packet is MqttConnectPacket { ClientId: null or "", CleanSession: true } request && PacketFormatterAdapter.ProtocolVersion == MqttProtocolVersion.V311)
            {
                request.ClientId = EmbeddedBroker.NewClientId();
            }

            return packet;
        }
    }
}
