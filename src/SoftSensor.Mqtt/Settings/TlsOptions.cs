using SoftSensor.Mqtt.Settings;

namespace SoftSensor.Mqtt.Options;

/// <summary>The settings under <c>Mqtt:Tls</c>. None turns off the check of the broker's certificate.</summary>
public sealed class TlsOptions
{
    /// <summary>The root authorities to trust in place of the system's, as PEM or DER.</summary>
    public string? CaFile { get; set; }

    /// <summary>The client's certificate, as PEM, .pfx or .p12.</summary>
    public string? CertificateFile { get; set; }

    /// <summary>The client's key as PEM, unless the certificate's file holds it.</summary>
    public string? KeyFile { get; set; }

    /// <summary>The password of an encrypted key.</summary>
    public string? KeyPassword { get; set; }

    /// <summary>Asks the issuer online whether the broker's certificate is revoked.</summary>
    public bool? CheckRevocation { get; set; }

    /// <summary>The protocol to name by ALPN, such as x-amzn-mqtt-ca for AWS IoT Core on port 443.</summary>
    public string? Alpn { get; set; }

    internal void Write(SettingsWriter settings)
    {
        settings.Add(nameof(Alpn), Alpn);
        settings.Add(nameof(CaFile), CaFile);
        settings.Add(nameof(CertificateFile), CertificateFile);
        settings.Add(nameof(KeyFile), KeyFile);
        settings.Add(nameof(KeyPassword), KeyPassword);
        settings.Add(nameof(CheckRevocation), CheckRevocation);
    }
}
