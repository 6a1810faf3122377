using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using SoftSensor.Testing;

namespace SoftSensor.Studies.Service;

internal enum Transport
{
    Tcp,
    Tls,
    WebSockets,
    Embedded,
}

/// <summary>How a service reaches its broker. The sender always uses plain TCP.</summary>
/// <param name="Listener">More lines for Mosquitto.</param>
/// <param name="Arguments">More of the service's command line.</param>
/// <param name="OwnPort">The port of the service's own broker, if it runs one.</param>
internal sealed record Route(string Listener, string[] Arguments, int? OwnPort = null)
{
    public static Route Over(Transport transport, TempFolder folder)
    {
        int port = Ports.Free();
        (string listener, string toPort) = ($"listener {port} 127.0.0.1", $"--Mqtt:Port={port}");
        switch (transport)
        {
            case Transport.Tls:
                (string certificate, string key) = WriteCertificate(folder, $"{port}");
                return new($"{listener}\ncertfile {certificate}\nkeyfile {key}", [toPort, $"--Mqtt:Tls:CaFile={certificate}"]);
            case Transport.WebSockets:
                return new($"{listener}\nprotocol websockets\nsocket_domain ipv4", [toPort, "--Mqtt:WebSocketPath=/mqtt"]);
            case Transport.Embedded:
                return new("", [toPort, "--Mqtt:Host="], port);
            default:
                return new("", []);
        }
    }

    private static (string Certificate, string Key) WriteCertificate(TempFolder folder, string name)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=study", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        using X509Certificate2 certificate = request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        return (
            folder.Write($"{name}.crt", certificate.ExportCertificatePem()), folder.Write($"{name}.key", key.ExportPkcs8PrivateKeyPem()));
    }
}
