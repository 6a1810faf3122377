using System.Net;
using System.Net.Security;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using MQTTnet;
using SoftSensor.Mqtt.Settings;

namespace SoftSensor.Mqtt.Link.Wire;

/// <summary>Puts the settings of a connection into MQTTnet's terms.</summary>
internal static class ChannelOptions
{
    /// <param name="settings">Where the broker is.</param>
    /// <param name="check">Judges the broker's certificate, if the settings ask for TLS.</param>
    public static IMqttClientChannelOptions For(MqttSettings settings, CertificateCheck? check)
    {
        MqttClientTlsOptions tls = check is null ? new() : new()
        {
            UseTls = true,
            TargetHost = settings.Host,
            SslProtocol = SslProtocols.None,
            ApplicationProtocols = settings.Tls?.Alpn is { } protocol ? [new SslApplicationProtocol(protocol)] : null,
            RevocationMode = X509RevocationMode.NoCheck,
            CertificateValidationHandler = offer => check.Accepts(offer.Certificate, offer.Chain, offer.SslPolicyErrors),
            ClientCertificatesProvider = settings.Tls?.LoadClientCertificate() is { } own
                ? new DefaultMqttCertificatesProvider(new X509Certificate2Collection(own)) : null,
        };
        if (settings.WebSocketPath is not null)
        {
            string uri = $"{(tls.UseTls ? "wss" : "ws")}://{settings.Address}{settings.WebSocketPath}";
            return new MqttClientWebSocketOptions { Uri = uri, TlsOptions = tls };
        }

        return new MqttClientTcpOptions
        {
            RemoteEndpoint = IPAddress.TryParse(settings.Host, out IPAddress? address) ? new IPEndPoint(address, settings.Port)
                : new DnsEndPoint(settings.Host, settings.Port),
            BufferSize = 1 << 20,
            NoDelay = true,
            TlsOptions = tls,
        };
    }
}
