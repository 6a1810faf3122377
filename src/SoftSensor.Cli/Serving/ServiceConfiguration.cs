using System.Net;
using System.Text.Json;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Logging;
using SoftSensor.Mqtt.Settings;
using SoftSensor.Storage;

namespace SoftSensor.Cli.Serving;

/// <summary>The tool's configuration: a file, overridden by SOFTSENSOR_ variables and then by the command line. Every key must be known.</summary>
/// <param name="Service">The settings that any host of the service reads.</param>
/// <param name="Http">Where to serve HTTP, if anywhere.</param>
/// <param name="Logging">.NET's standard section.</param>
internal sealed record ServiceConfiguration(ServiceSettings Service, IPEndPoint? Http, IConfiguration Logging)
{
    private const string VariablePrefix = "SOFTSENSOR_";
    private const int MaxMegabytes = 16;

    /// <param name="path">The configuration file.</param>
    /// <param name="overrides">Values by their full names, such as <c>Mqtt:Port</c>. An empty one unsets the setting.</param>
    /// <exception cref="InvalidInputException">The file or a setting cannot be used.</exception>
    public static ServiceConfiguration Load(string path, IEnumerable<KeyValuePair<string, string?>>? overrides = null)
    {
        IConfiguration configuration = Layer(new ConfigurationBuilder().AddConfiguration(ReadFile(path)), overrides ?? []);
        string file = Path.GetFullPath(path);
        try
        {
            return Read(new SettingsReader(configuration, Path.GetDirectoryName(file)!), configuration, file);
        }
        catch (InvalidInputException error)
        {
            throw new InvalidInputException($"{path}: {error.Message}", error);
        }
    }

    /// <summary>Only the broker's settings, for a tool that was given no file.</summary>
    public static MqttSettings LoadBroker(IEnumerable<KeyValuePair<string, string?>> overrides)
    {
        var root = new SettingsReader(Layer(new ConfigurationBuilder(), overrides), Directory.GetCurrentDirectory());
        MqttSettings settings = MqttSettings.Read(root.Section("Mqtt"), "softsensor");
        return overrides.Select(entry => entry.Key).FirstOrDefault(key => !key.StartsWith("Mqtt:", StringComparison.OrdinalIgnoreCase)) is { } other
            ? throw root.Invalid(other, "is unknown here. Without --config, only the settings under Mqtt apply.")
            : settings;
    }

    public static ServiceConfiguration Read(SettingsReader root, IConfiguration configuration, string file)
    {
        root.Ignore("$schema");
        SettingsReader http = root.Section("Http");
        IPAddress address = http.ListenAddress("Address");
        IPEndPoint? endpoint = http.Integer("Port", 1, IPEndPoint.MaxPort) is { } port ? new IPEndPoint(address, port) : null;
        CheckLogging(root.Section("Logging"));
        ServiceSettings service = ServiceSettings.Read(root, file);
        root.RefuseUnknownKeys();
        return new ServiceConfiguration(service, endpoint, configuration.GetSection("Logging"));
    }

    private static IConfiguration Layer(IConfigurationBuilder file, IEnumerable<KeyValuePair<string, string?>> overrides)
    {
        // Kubernetes and Docker define variables such as SOFTSENSOR_PORT for a service of that name. Those are not ours to refuse.
        IEnumerable<KeyValuePair<string, string?>> variables = new ConfigurationBuilder().AddEnvironmentVariables(VariablePrefix).Build().AsEnumerable()
            .Where(entry => entry.Value is not null && (entry.Key.Contains(':') || entry.Key.Equals("StateDirectory", StringComparison.OrdinalIgnoreCase)));
        IEnumerable<KeyValuePair<string, string?>> lastOfEach = overrides.Reverse().DistinctBy(entry => entry.Key, StringComparer.OrdinalIgnoreCase);
        return file.AddInMemoryCollection(variables).AddInMemoryCollection(lastOfEach).Build();
    }

    private static IConfiguration ReadFile(string path)
    {
        try
        {
            using var text = new MemoryStream(InputFile.ToUtf8(InputFile.Read(path, MaxMegabytes)).ToArray());
            return new ConfigurationBuilder().AddJsonStream(text).Build();
        }
        catch (Exception error) when (error is JsonException or FormatException or InvalidOperationException)
        {
            string cause = error is JsonException json ? InputFile.Describe(json) + "." : error.Message;
            throw new InvalidInputException($"'{path}' is not a usable configuration: {cause}", error);
        }
    }

    // .NET reads this section itself, but ignores a misspelt key and meets a wrong value with a stack trace.
    private static void CheckLogging(SettingsReader logging)
    {
        SettingsReader levels = logging.Section("LogLevel");
        foreach (SettingsReader category in levels.Entries())
        {
            levels.Choice(category.Name, Enum.GetNames<LogLevel>());
        }

        logging.Section("Console").Choice("FormatterName", "simple", "json", "systemd");
    }
}
