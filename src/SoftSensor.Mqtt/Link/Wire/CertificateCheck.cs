using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using SoftSensor.Mqtt.Options;

namespace SoftSensor.Mqtt.Link.Wire;

/// <summary>Checks the broker's certificate, and remembers what was wrong with it, which the TLS error does not say.</summary>
internal sealed class CertificateCheck(TlsOptions settings, string host)
{
    private const string ServerAuthentication = "1.3.6.1.5.5.7.3.1";

    private readonly X509Certificate2Collection? authorities = settings.LoadAuthorities();

    public string? Complaint { get; private set; }

    public bool Accepts(X509Certificate? certificate, X509Chain? offered, SslPolicyErrors errors)
    {
        Complaint = certificate is not X509Certificate2 leaf ? "The broker sent no certificate."
            : ChainComplaint(leaf, offered) ?? (errors.HasFlag(SslPolicyErrors.RemoteCertificateNameMismatch)
                ? $"The broker's certificate is for '{leaf.GetNameInfo(X509NameType.DnsName, forIssuer: false)}', "
                    + $"and is not trusted for '{host}'. Set Mqtt:Host to a name in the certificate."
                : null);
        return Complaint is null;
    }

    private string? ChainComplaint(X509Certificate2 leaf, X509Chain? offered)
    {
        using var chain = new X509Chain();
        chain.ChainPolicy.ApplicationPolicy.Add(new Oid(ServerAuthentication));
        chain.ChainPolicy.RevocationMode = settings.CheckRevocation is true ? X509RevocationMode.Online : X509RevocationMode.NoCheck;
        chain.ChainPolicy.ExtraStore.AddRange(offered?.ChainPolicy.ExtraStore ?? []);
        if (authorities is not null)
        {
            chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
            chain.ChainPolicy.CustomTrustStore.AddRange(authorities);
        }

        if (chain.Build(leaf))
        {
            return null;
        }

        X509ChainStatusFlags faults = chain.ChainStatus.Aggregate(X509ChainStatusFlags.NoError, (all, status) => all | status.Status);
        string cause =
            (faults & (X509ChainStatusFlags.UntrustedRoot | X509ChainStatusFlags.PartialChain)) != 0
                ? $"its issuer, '{leaf.Issuer}', is unknown here. Give the root authority's certificate in Mqtt:Tls:CaFile"
            : faults.HasFlag(X509ChainStatusFlags.NotTimeValid)
                ? "it has expired, or is not valid yet. Check its dates and this machine's clock"
            : faults.HasFlag(X509ChainStatusFlags.Revoked) ? "it has been revoked"
            : faults.HasFlag(X509ChainStatusFlags.RevocationStatusUnknown)
                ? "its revocation could not be checked. On a closed network, turn off Mqtt:Tls:CheckRevocation"
            : faults.ToString();
        return $"The broker's certificate is not trusted: {cause}.";
    }
}
