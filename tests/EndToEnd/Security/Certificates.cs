using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Forecasting.Client;
using Forecasting.Testing;

namespace Forecasting.EndToEnd.Tests.Security;

/// <summary>
/// A throwaway authority, with a certificate for localhost, written as <c>ca.crt</c>, <c>tls.crt</c> and
/// <c>tls.key</c>.
/// </summary>
internal sealed class Certificates
{
    private readonly X509Certificate2 _authority = NewAuthority();

    public Certificates(ScratchFolder folder)
    {
        using var host = Issue(_authority, "localhost");
        File.WriteAllText(folder["ca.crt"], _authority.ExportCertificatePem());
        File.WriteAllText(folder["tls.crt"], host.ExportCertificatePem());
        File.WriteAllText(folder["tls.key"], host.GetECDsaPrivateKey()!.ExportPkcs8PrivateKeyPem());
        Settings = new()
        {
            ["Tls:CertificateFile"] = folder["tls.crt"],
            ["Tls:KeyFile"] = folder["tls.key"],
            ["Tls:ClientCaFile"] = folder["ca.crt"],
        };
    }

    public Dictionary<string, string?> Settings { get; }

    /// <summary>
    /// Makes a client trust the authority and, given a name, present a certificate from it or from a lookalike.
    /// </summary>
    public void Apply(ForecastingClientOptions options, string? name, bool isForged = false)
    {
        options.TrustedAuthorities.Add(_authority);
        var issuer = isForged ? NewAuthority() : _authority;
        options.ClientCertificate = name is null ? null : Issue(issuer, name);
    }

    /// <summary>An HTTP client that trusts the authority.</summary>
    public HttpClient Http() =>
        new(
            new SocketsHttpHandler
            {
                UseProxy = false,
                SslOptions =
                {
                    CertificateChainPolicy = new()
                    {
                        TrustMode = X509ChainTrustMode.CustomRootTrust,
                        CustomTrustStore = { _authority },
                        RevocationMode = X509RevocationMode.NoCheck,
                    },
                },
            }
        );

    private static X509Certificate2 NewAuthority()
    {
        var request = new CertificateRequest(
            "CN=Test authority",
            ECDsa.Create(ECCurve.NamedCurves.nistP256),
            HashAlgorithmName.SHA256
        );
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        return request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-2), DateTimeOffset.UtcNow.AddDays(2));
    }

    private static X509Certificate2 Issue(X509Certificate2 authority, string name)
    {
        var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddDnsName(name);
        names.AddIpAddress(System.Net.IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        return request
            .Create(
                authority,
                DateTimeOffset.UtcNow.AddDays(-1),
                DateTimeOffset.UtcNow.AddDays(1),
                RandomNumberGenerator.GetBytes(8)
            )
            .CopyWithPrivateKey(key);
    }
}
