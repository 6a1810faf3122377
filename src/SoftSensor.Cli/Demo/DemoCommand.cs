using System.CommandLine;
using System.Net;
using Microsoft.Extensions.Logging;
using SoftSensor.Cli.Live;
using SoftSensor.Cli.Serving;
using SoftSensor.Cli.Terminal;
using SoftSensor.Cli.Web;
using SoftSensor.Mqtt;
using SoftSensor.Mqtt.Link;

namespace SoftSensor.Cli.Demo;

internal sealed class DemoCommand : Command
{
    private const double ReadingsPerSecond = DriveCycle.StepsPerSecond;
    private const int UsualHttpPort = 8080;
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);
    private static readonly string ConfigurationFile = Path.Combine(AppContext.BaseDirectory, "config", "softsensor.json");

    private readonly Option<double?> seconds =
        Flag.Of<double?>("--seconds", "Stop after this many seconds. By default the demo runs until Ctrl-C.", "N").Within(0, 1e9);
    private readonly Option<int?> port = Flag.Of<int?>(
        "--port", "Run the broker on this port. [default: 1883, or another if that is taken]", "P").Within(0, IPEndPoint.MaxPort);
    private readonly Option<int?> httpPort = Flag.Of<int?>(
        "--http-port", "Serve the live page on this port. [default: 8080, or another if that is taken]", "P").Within(0, IPEndPoint.MaxPort);

    public DemoCommand()
        : base("demo", "Run the service on a simulated test bench, and show its estimates beside the true values.")
    {
        Add(seconds);
        Add(port);
        Add(httpPort);
        this.WithExamples("softsensor demo", "softsensor demo --seconds 10 --port 1884 --http-port 8081");
        SetAction(RunAsync);
    }

    private static int ChoosePort(ParseResult parsed, Option<int?> option, int usual)
    {
        if (parsed.GetValue(option) is { } given)
        {
            return given == 0 ? FreePorts.UsualOrFree(0) : given;
        }

        int chosen = FreePorts.UsualOrFree(usual);
        if (chosen != usual)
        {
            parsed.Note($"Port {usual} is taken, so the demo uses port {chosen} instead.");
        }

        return chosen;
    }

    private static async Task WaitUntilAsync(Func<bool> condition, string failure, CancellationToken stopping)
    {
        for (var clock = System.Diagnostics.Stopwatch.StartNew(); !condition(); await Task.Delay(10, stopping))
        {
            if (clock.Elapsed > Patience)
            {
                throw new TimeoutException(failure);
            }
        }
    }

    private static async Task FeedAsync(
        SimulatedBench bench, Scoreboard scoreboard, BrokerClient client, double duration, CancellationToken stopping)
    {
        DateTimeOffset start = DateTimeOffset.UtcNow;
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(1 / ReadingsPerSecond));
        try
        {
            for (long tick = 0; tick <= duration * ReadingsPerSecond && await timer.WaitForNextTickAsync(stopping); tick++)
            {
                foreach (SimulatedAsset asset in bench.Assets)
                {
                    Moment moment = asset.At(tick / ReadingsPerSecond);
                    DateTimeOffset? time = asset.Model.HasMemory ? start.AddSeconds(tick / ReadingsPerSecond) : null;
                    byte[] reading = FlatReading.Encode(asset.Model, moment.Inputs, scoreboard.Expect(asset, moment), time);
                    client.Link.Publish(asset.Topic, reading, stopping);
                }
            }

            await WaitUntilAsync(() => scoreboard.IsComplete, "Some readings got no estimate.", stopping);
        }
        catch (OperationCanceledException)
        {
            // Ctrl-C is how the demo ordinarily ends.
        }
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken stopping)
    {
        ServiceConfiguration settings = Configure(parsed);
        var bench = new SimulatedBench(settings.Service);
        var scoreboard = new Scoreboard(bench.Assets);
        using var host = new ServiceHost(
            settings,
            (endpoints, service) => endpoints.MapLivePage(service, "A simulated bench", scoreboard.TruthOf),
            logging => logging.AddFilter("SoftSensor", LogLevel.Error));
        await host.StartAsync();
        try
        {
            await WaitUntilAsync(() => host.Monitor.IsSubscribed, "The service did not reach its own broker.", stopping);
            string[] estimates = [.. host.Monitor.Sensors.Select(sensor => sensor.Publications[0])];
            await using BrokerClient client =
                await BrokerClient.ConnectAsync(settings.Service.Mqtt, estimates, scoreboard.Receive, stopping);
            parsed.Output().WriteLine($"""
                Simulated pipes and engines feed the real service. Ctrl-C stops it.
                Live page:  http://{settings.Http}/
                Listen in:  {MosquittoLines.Subscribe(settings.Service.Mqtt, estimates)}

                """);
            Task feeding = Task.Run(
                () => FeedAsync(bench, scoreboard, client, parsed.GetValue(seconds) ?? double.PositiveInfinity, stopping),
                CancellationToken.None);
            await DemoScreen.ShowAsync(scoreboard, parsed.Output(), feeding);
            await feeding;
        }
        finally
        {
            await host.StopAsync();
        }
    }

    // Simulated readings must never reach a plant's broker that SOFTSENSOR_Mqtt__Host happens to name.
    private ServiceConfiguration Configure(ParseResult parsed)
    {
        Dictionary<string, string?> overrides = new() { ["Mqtt:Host"] = "" };
        ServiceConfiguration usual = ServiceConfiguration.Load(ConfigurationFile, overrides);
        overrides["Mqtt:Port"] = $"{ChoosePort(parsed, port, usual.Service.Mqtt.Port)}";
        overrides["Http:Port"] = $"{ChoosePort(parsed, httpPort, usual.Http?.Port ?? UsualHttpPort)}";
        return ServiceConfiguration.Load(ConfigurationFile, overrides);
    }
}
