using System.Net;
using System.Text;
using System.Text.Json;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Logging;
using SoftSensor.Mqtt.Settings;
using SoftSensor.Storage;

namespace SoftSensor.Mqtt;

/// <summary>
/// A configuration as the tool reads it: a file, overridden by SOFTSENSOR_ variables and then by the caller. Every key must be known.
/// </summary>
public sealed class ServiceConfiguration
{
    private const string VariablePrefix = "SOFTSENSOR_";
    private const int MaxMegabytes = 16;

    internal ServiceConfiguration(ServiceSettings service, IConfiguration logging) => (Service, Logging) = (service, logging);

    /// <summary>Where to serve HTTP, if anywhere.</summary>
    public IPEndPoint? Http { get; private init; }

    /// <summary>The host names, besides loopback's, under which pages may be served.</summary>
    public IReadOnlyList<string> AllowedHosts { get; private init; } = [];

    /// <summary>.NET's standard section.</summary>
    public IConfiguration Logging { get; }

    /// <summary>Why the file may have been misread. Show them before anything else can fail because of it.</summary>
    public IReadOnlyList<string> Warnings { get; private set; } = [];

    internal ServiceSettings Service { get; }

    /// <summary>Reads and checks the settings. It opens no model.</summary>
    /// <param name="path">The configuration file.</param>
    /// <param name="overrides">Values by their full names, such as <c>Mqtt:Port</c>. An empty one unsets the setting.</param>
    /// <exception cref="InvalidInputException">The file or a setting cannot be used.</exception>
    public static ServiceConfiguration Load(string path, IEnumerable<KeyValuePair<string, string?>>? overrides = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        (IConfiguration written, string? warning) = ReadFile(path);
        IConfiguration configuration = Layer(new ConfigurationBuilder().AddConfiguration(written), overrides ?? []);
        string file = Path.GetFullPath(path);
        try
        {
            ServiceConfiguration read = Read(new SettingsReader(configuration, Path.GetDirectoryName(file)!), configuration, file);
            read.Warnings = warning is null ? [] : [warning];
            return read;
        }
        catch (InvalidInputException error)
        {
            throw new InvalidInputException($"{path}: {error.Message} {warning}".TrimEnd(), error);
        }
    }

    /// <summary>Only the broker's settings, for a tool that was given no file.</summary>
    internal static MqttSettings LoadBroker(IEnumerable<KeyValuePair<string, string?>> overrides)
    {
        var root = new SettingsReader(Layer(new ConfigurationBuilder(), overrides), Directory.GetCurrentDirectory());
        MqttSettings settings = MqttSettings.Read(root.Section("Mqtt"), null, "softsensor");
        IEnumerable<string> keys = overrides.Select(entry => entry.Key);
        return keys.FirstOrDefault(key => !key.StartsWith("Mqtt:", StringComparison.OrdinalIgnoreCase)) is { } other
            ? throw root.Invalid(other, "is unknown here. Without --config, only the settings under Mqtt apply.")
            : settings;
    }

    internal static ServiceConfiguration Read(SettingsReader root, IConfiguration configuration, string file)
    {
        root.Ignore("$schema");
        SettingsReader http = root.Section("Http");
        IPAddress address = http.ListenAddress(null);
        IPEndPoint? endpoint = http.Integer(null, 1, IPEndPoint.MaxPort, key: "Port") is { } port ? new IPEndPoint(address, port) : null;
        IReadOnlyList<string> hosts = http.Texts(null, "AllowedHosts");
        if (hosts.FirstOrDefault(host => host != "*" && Uri.CheckHostName(host) == UriHostNameType.Unknown) is { } unusable)
        {
            throw http.Invalid("AllowedHosts", $"has '{unusable}', but must hold bare host names with no port, or * for any.");
        }

        CheckLogging(root.Section("Logging"));
        ServiceSettings service = ServiceSettings.Read(root, file);
        root.RefuseUnknownKeys();
        return new ServiceConfiguration(service, configuration.GetSection("Logging")) { Http = endpoint, AllowedHosts = hosts };
    }

    private static IConfiguration Layer(IConfigurationBuilder file, IEnumerable<KeyValuePair<string, string?>> overrides)
    {
        // Kubernetes and Docker define variables such as SOFTSENSOR_PORT for a service of that name. Those are not ours to refuse.
        var variables = new ConfigurationBuilder().AddEnvironmentVariables(VariablePrefix).Build().AsEnumerable()
            .Where(entry => entry.Value is not null)
            .Where(entry => entry.Key.Contains(':') || entry.Key.Equals("StateDirectory", StringComparison.OrdinalIgnoreCase));
        var lastOfEach = overrides.Reverse().DistinctBy(entry => entry.Key, StringComparer.OrdinalIgnoreCase);
        return file.AddInMemoryCollection(variables).AddInMemoryCollection(lastOfEach).Build();
    }

    private static (IConfiguration Settings, string? Warning) ReadFile(string path)
    {
        ReadOnlyMemory<byte> bytes = InputFile.Read(path, MaxMegabytes);
        bool isUnicode = InputFile.DetectUnicode(bytes.Span) is not null;
        try
        {
            using var text = new MemoryStream(InputFile.ToUtf8(bytes).ToArray());
            IConfiguration settings = new ConfigurationBuilder().AddJsonStream(text).Build();
            return (settings, isUnicode ? null : CodePageWarning(path, settings));
        }
        catch (Exception error) when (error is JsonException or FormatException or InvalidOperationException)
        {
            string cause = error is JsonException json ? InputFile.Describe(json) + "." : error.Message;
            string advice = isUnicode ? "" : " It is not in UTF-8, which may be the cause: save it so.";
            throw new InvalidInputException($"'{path}' is not a usable configuration: {cause}{advice}", error);
        }
    }

    // A file does not say which code page it is in, and a misread topic would match nothing. Comments do not matter.
    private static string? CodePageWarning(string path, IConfiguration settings)
    {
        string[] guessed =
        [
            .. settings.AsEnumerable()
                .Where(setting => setting.Value is not null && !Ascii.IsValid(setting.Key + setting.Value))
                .Select(setting => IsSecret(setting.Key) ? setting.Key : $"{setting.Key} as '{setting.Value}'")
                .Order(StringComparer.Ordinal),
        ];
        return guessed is [] ? null
            : $"'{path}' is not in UTF-8, so it was taken for Western European text, which gives {string.Join(", ", guessed)}. "
                + "Save it as UTF-8.";

        static bool IsSecret(string key) => key.Contains("Passw", StringComparison.OrdinalIgnoreCase);
    }

    // .NET reads this section itself, but ignores a misspelt key and meets a wrong value with a stack trace.
    private static void CheckLogging(SettingsReader logging)
    {
        SettingsReader levels = logging.Section("LogLevel");
        foreach (SettingsReader category in levels.Entries())
        {
            levels.Choice(null, Enum.GetNames<LogLevel>(), category.Name);
        }

        logging.Section("Console").Choice(null, ["simple", "json", "systemd"], "FormatterName");
    }
}
