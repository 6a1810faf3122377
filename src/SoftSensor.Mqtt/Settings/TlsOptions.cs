using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using SoftSensor.Mqtt.Settings;
using static SoftSensor.Mqtt.Settings.Binding<SoftSensor.Mqtt.Options.TlsOptions>;

namespace SoftSensor.Mqtt.Options;

/// <summary>The settings under <c>Mqtt:Tls</c>. None turns off the check of the broker's certificate.</summary>
public sealed class TlsOptions
{
    // The length of a protocol's name is one byte on the wire.
    private const int MaxAlpnBytes = 255;

    /// <summary>The root authorities to trust in place of the system's, as PEM or DER.</summary>
    public string? CaFile { get; set; } = Section?.FilePath(InCode?.CaFile);

    /// <summary>The client's certificate, as PEM, .pfx or .p12.</summary>
    public string? CertificateFile { get; set; } = Section?.FilePath(InCode?.CertificateFile);

    /// <summary>The client's key as PEM, unless the certificate's file holds it.</summary>
    public string? KeyFile { get; set; } = Section?.FilePath(InCode?.KeyFile);

    /// <summary>The password of an encrypted key.</summary>
    public string? KeyPassword { get; set; } = Section?.Text(InCode?.KeyPassword);

    /// <summary>Asks the issuer online whether the broker's certificate is revoked.</summary>
    public bool? CheckRevocation { get; set; } = Section?.Switch(InCode?.CheckRevocation);

    /// <summary>The protocol to name by ALPN, such as x-amzn-mqtt-ca for AWS IoT Core on port 443.</summary>
    public string? Alpn { get; set; } = Section?.Text(InCode?.Alpn);

    /// <summary>Null if TLS is off. The section is <c>true</c>, or an object with at least one setting.</summary>
    internal static TlsOptions? Read(SettingsReader mqtt, TlsOptions? inCode)
    {
        SettingsReader tls = mqtt.SectionOrValue("Tls");
        TlsOptions read = Bind(tls, inCode, () => new TlsOptions());
        bool enabled = inCode is not null || (mqtt.IsHollow("Tls") ? throw tls.Invalid("is empty. Write true or false.")
            : tls.Value is null ? tls.Exists
            : bool.TryParse(tls.Value, out bool value) ? value
            : throw tls.Invalid($"is '{tls.Value}', but must be true, false or an object of settings."));
        if (!enabled)
        {
            return null;
        }

        tls.RefuseUnknownKeys();
        if (read is { KeyFile: not null, CertificateFile: null })
        {
            throw tls.Missing("CertificateFile", "the certificate that goes with KeyFile");
        }

        if (Encoding.UTF8.GetByteCount(read.Alpn ?? "") > MaxAlpnBytes)
        {
            throw tls.Invalid("Alpn", $"must be the name of a protocol, of at most {MaxAlpnBytes} bytes.");
        }

        // Unusable files are refused now, and read again for each connection so that they can be renewed.
        read.LoadAuthorities();
        read.LoadClientCertificate()?.Dispose();
        return read;
    }

    internal X509Certificate2Collection? LoadAuthorities() => CaFile is null ? null : Load("CaFile", CaFile, () =>
    {
        X509Certificate2Collection authorities = [];
        authorities.ImportFromPemFile(CaFile);
        return authorities.Count > 0 ? authorities : [X509CertificateLoader.LoadCertificateFromFile(CaFile)];
    });

    internal X509Certificate2? LoadClientCertificate() => CertificateFile is null ? null : Load("CertificateFile", CertificateFile, () =>
    {
        if (Path.GetExtension(CertificateFile).ToUpperInvariant() is ".PFX" or ".P12")
        {
            return X509CertificateLoader.LoadPkcs12FromFile(CertificateFile, KeyPassword);
        }

        using X509Certificate2 pem = KeyPassword is { } password
            ? X509Certificate2.CreateFromEncryptedPemFile(CertificateFile, password, KeyFile)
            : X509Certificate2.CreateFromPemFile(CertificateFile, KeyFile);

        // Windows cannot use a key that came straight from PEM.
        return X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), null);
    });

    private static T Load<T>(string key, string file, Func<T> load)
    {
        try
        {
            return load();
        }
        catch (Exception error) when (error is CryptographicException or IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InvalidInputException($"The setting Mqtt:Tls:{key} names '{file}', which cannot be used: {error.Message}", error);
        }
    }
}
