using System.CommandLine;
using System.Net;
using System.Text.RegularExpressions;
using Microsoft.Extensions.Logging;
using SoftSensor.Cli.Serving;
using SoftSensor.Cli.Terminal;
using SoftSensor.Cli.Web;
using SoftSensor.Mqtt;
using SoftSensor.Mqtt.Link;
using SoftSensor.Mqtt.Options;
using SoftSensor.Mqtt.Settings;

namespace SoftSensor.Cli.Latency;

internal sealed partial class LatencyCommand : Command
{
    private const string Asset = "latency";

    private readonly ConfigurationOptions configuration;
    private readonly Option<string> sensor = SensorChoice.Option();
    private readonly Option<double> rate = Flag.Of<double>("--rate", "Send N readings a second.", "N").Default(1000).Within(0.1, 1e6);
    private readonly Option<double> seconds =
        Flag.Of<double>("--seconds", "Send to the sensor for this long, and to the relay for as long.", "N").Default(5).Within(0.1, 86_400);
    private readonly Option<bool> running = Flag.Of<bool>(
        "--running", $"Measure the running service instead of a private copy. The readings go to its real topics as the asset '{Asset}'.");
    private readonly Option<bool> json = CommonOptions.Json();

    public LatencyCommand()
        : base("latency", "Measure the time from a reading to its estimate, and compare it with a relay that only republishes.")
    {
        configuration = new ConfigurationOptions(this, required: true);
        Array.ForEach<Option>([sensor, rate, seconds, running, json], Add);
        this.WithExamples(
            "softsensor latency --config softsensor.json --sensor pipe",
            "softsensor latency --config softsensor.json --Mqtt:Host broker.example --rate 200 --seconds 60 --running");
        SetAction(RunAsync);
    }

    /// <summary>
    /// The sensor alone, on topics and with a client id of its own, so that neither a running service nor its consumers notice.
    /// </summary>
    private static ServiceConfiguration PrivateCopy(ServiceConfiguration configured, MqttSensorOptions chosen, string prefix)
    {
        MqttSettings mqtt = configured.Service.Mqtt with
        {
            ClientId = BrokerClient.NewClientId(),
            Group = null,
            StatusTopic = null,
            SessionExpiry = TimeSpan.FromSeconds(10),
        };
        if (mqtt.IsEmbedded)
        {
            mqtt = mqtt with { EmbeddedAddress = IPAddress.Loopback, Port = FreePorts.UsualOrFree(0) };
        }

        var copy = new MqttSensorOptions
        {
            ModelFile = chosen.ModelFile,
            Readings = $"{prefix}/readings",
            Estimates = $"{prefix}/estimates",
        };
        return new ServiceConfiguration(new ServiceSettings(mqtt, [copy.Read(chosen.Name)], StateDirectory: null), configured.Logging);
    }

    [GeneratedRegex(@"\{\d+\}")]
    private static partial Regex Capture();

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        ServiceConfiguration settings = configuration.Load(parsed);
        MqttSensorOptions chosen = SensorChoice.Pick(settings.Service, parsed.GetValue(sensor));
        string prefix = $"softsensor/latency/{Random.Shared.Next():x8}";
        bool own = !parsed.GetValue(running);
        settings = own ? PrivateCopy(settings, chosen, prefix) : settings;
        chosen = own ? settings.Service.Sensors[0] : chosen;

        using var host = new ServiceHost(settings, configureLogging: logging => logging.ClearProviders());
        SensorMonitor pipeline = host.Monitor.Sensors.Single(candidate => candidate.Name == chosen.Name);
        if (own)
        {
            await host.StartAsync();
            await host.Monitor.Service.Link.SubscribedAsync(cancellation);
        }

        MqttSettings broker = settings.Service.Mqtt;
        string readings = SensorChoice.ReadingsTopic(chosen, Asset);
        string estimates = Capture().Replace(chosen.Estimates!, Asset);
        await using RoundTripProbe probe =
            await RoundTripProbe.ConnectAsync(broker, pipeline.Model, [estimates, $"{prefix}/relayed"], cancellation);
        using Relay relay =
            await Relay.StartAsync(broker with { Protocol = probe.Link.Protocol }, $"{prefix}/relay", $"{prefix}/relayed", cancellation);
        LatencyComparison comparison;
        using (var progress = new ProgressLine(parsed))
        {
            comparison = await Task.Factory.StartNew(
                () => LatencyComparison.Measure(
                    probe, readings, $"{prefix}/relay", parsed.GetValue(rate), parsed.GetValue(seconds), progress, cancellation),
                cancellation,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default);
        }

        Report(parsed, comparison, chosen.Name, broker);
        return ExitStatus.Success;
    }

    private void Report(ParseResult parsed, LatencyComparison comparison, string name, MqttSettings broker)
    {
        parsed.Print(json, writer =>
        {
            writer.WriteString("sensor", name);
            writer.WriteNumber("qos", broker.Qos);
            writer.WriteNumber("rate", parsed.GetValue(rate));
            comparison.Write(writer);
        }, output =>
        {
            string through = broker.IsEmbedded ? "the embedded broker" : broker.Address;
            output.WriteLine($"Round trips of sensor {name.Printable()} through {through}, "
                + $"at QoS {broker.Qos} and {parsed.GetValue(rate)} readings a second:\n");
            comparison.Print(output);
        });

        if (comparison.Service.Bad > 0)
        {
            parsed.Warn($"{comparison.Service.Bad} estimates were bad, so these times leave out the model's work. "
                + "The sensor may not take flat JSON; try without --running.");
        }
    }
}
