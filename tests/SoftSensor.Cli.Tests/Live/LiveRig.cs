using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Playwright;
using SoftSensor.Cli.Live;
using SoftSensor.Cli.Serving;
using SoftSensor.Mqtt;
using SoftSensor.Mqtt.Tests.Link;

namespace SoftSensor.Cli.Tests.Live;

/// <summary>Mosquitto, a service with the one sensor "s" and its page, and a browser. The time of day moves only when told to.</summary>
internal sealed class LiveRig : IAsyncDisposable
{
    private readonly int httpPort = Ports.Free();
    private readonly Chromium browser = new();
    private readonly StillClock clock = new();
    private Mosquitto broker;
    private ServiceHost host;
    private Peer plant;

    public TempFolder Folder { get; } = new();

    public string Address => $"http://127.0.0.1:{httpPort}/";

    public string Configuration => Folder.File("softsensor.json");

    public SoftSensorMonitor Monitor => host.Monitor;

    public double Seconds => clock.Now.ToUnixTimeMilliseconds() / 1000.0;

    /// <summary>The page's errors and outside requests. Those of polling a service that was stopped are left out.</summary>
    public IEnumerable<string> Complaints => browser.Complaints.Where(complaint => !complaint.Contains("net::ERR_"));

    /// <summary>A reading of the simulated engine. The changes are members of a JSON object.</summary>
    public static string Engine(string changes = "")
    {
        JsonObject reading = JsonNode.Parse($"{{{changes}}}").AsObject();
        (string, int)[] usual =
        [
            ("air_flap", 80), ("rail_pressure", 1000), ("fuel_mass", 25), ("injection_timing", 5), ("speed", 2000),
            ("manifold_pressure", 1650), ("egr", 20),
        ];
        Array.ForEach(usual, input => reading.TryAdd(input.Item1, input.Item2));
        return reading.ToJsonString();
    }

    /// <summary>The sensor reads in/ASSET and answers on out/ASSET. Further settings each end with a comma.</summary>
    public async Task StartAsync(string model, string settings = "")
    {
        broker = await Mosquitto.StartAsync(Mosquitto.Roomy);
        Folder.Write("softsensor.json", $$"""
            {
              "Mqtt": { "Host": "127.0.0.1", "Port": {{broker.Port}} },
              "Http": { "Port": {{httpPort}}, "AllowedHosts": ["proxy.example"] },
              "StateDirectory": "state",
              "Sensors": { "s": { {{settings}} "Model": {{JsonSerializer.Serialize(model)}}, "Readings": "in/+", "Estimates": "out/{1}" } }
            }
            """);
        await StartServiceAsync();
        plant = await Peer.ConnectAsync(broker.Port, "out/+");
    }

    public async Task StartServiceAsync()
    {
        host = new ServiceHost(
            ServiceConfiguration.Load(Configuration),
            (endpoints, service) => endpoints.MapLivePage(service),
            logging => logging.Services.AddSingleton<TimeProvider>(clock));
        await host.StartAsync();
        await Eventually.True(() => host.Monitor.IsSubscribed);
    }

    public async Task StopServiceAsync()
    {
        await (host?.StopAsync() ?? Task.CompletedTask);
        host?.Dispose();
        host = null;
    }

    public Task StopBrokerAsync() => broker.StopAsync();

    public async Task RestartBrokerAsync()
    {
        await broker.RunAsync(Mosquitto.Roomy);
        await Eventually.True(() => host.Monitor.IsSubscribed);
        plant.Dispose();
        plant = await Peer.ConnectAsync(broker.Port, "out/+");
    }

    public void Wait(double seconds) => clock.Now = clock.Now.AddSeconds(seconds);

    public Task PublishAsync(string topic, string payload) => plant.PublishAsync(topic, payload, qos: 0);

    /// <summary>Lets time pass, sends a reading, and returns its estimate.</summary>
    public async Task<JsonElement> SendAsync(string asset, string reading, double after = 1)
    {
        Wait(after);
        int before = plant.Payloads.Length;
        await PublishAsync($"in/{asset}", reading);
        return (await EstimatesAsync(before + 1))[^1];
    }

    public async Task<JsonElement[]> EstimatesAsync(int count)
    {
        await plant.HasReceived(count);
        return [.. plant.Payloads.Select(payload => JsonElement.Parse(payload))];
    }

    public Task<IPage> OpenAsync(BrowserNewPageOptions options = null) => browser.OpenAsync(Address, options);

    public async ValueTask DisposeAsync()
    {
        await browser.DisposeAsync();
        await StopServiceAsync();
        Array.ForEach<IDisposable>([plant, broker, Folder], part => part?.Dispose());
    }

    private sealed class StillClock : TimeProvider
    {
        private long ticks = new DateTimeOffset(2026, 3, 1, 10, 0, 0, TimeSpan.Zero).Ticks;

        public DateTimeOffset Now
        {
            get => new(Volatile.Read(ref ticks), TimeSpan.Zero);
            set => Volatile.Write(ref ticks, value.UtcTicks);
        }

        public override DateTimeOffset GetUtcNow() => Now;
    }
}
