using System.Text;
using SoftSensor.Mqtt.Link;
using SoftSensor.Mqtt.Settings;

namespace SoftSensor.Cli.Tests.Serving;

/// <summary>A folder with a flow sensor's configuration, for a broker on loopback.</summary>
internal sealed class Plant : IDisposable
{
    private static readonly Lazy<Task<string>> Narrow = new(() => BuildAsync(0.2)), Wide = new(() => BuildAsync(0.4));

    private Plant(int port)
    {
        Broker = new MqttSettings
        {
            ClientId = "plant",
            Port = port,
            KeepAlive = TimeSpan.FromMinutes(5),
            MaxReconnectDelay = TimeSpan.FromSeconds(0.2),
        };
        Configuration = Folder.Write(
            "softsensor.json",
            $$"""{ "Mqtt": { "Host": "127.0.0.1", "Port": {{port}} }, "Sensors": { "pipe": {{PipeSensor.Settings}} } }""");
    }

    public TempFolder Folder { get; } = new();

    public string Configuration { get; }

    public MqttSettings Broker { get; }

    public static async Task<Plant> CreateAsync(int port)
    {
        var plant = new Plant(port);
        plant.Folder.Write("pipe.json", await Narrow.Value);
        return plant;
    }

    public static int[] IdsIn(ChildProcess listener) => [.. Estimates(listener).Select(PipeSensor.IdOf)];

    public static string[] Estimates(ChildProcess listener) => [.. listener.Output.Split('\n').Where(line => line.StartsWith('{'))];

    public static Task HearsAll(ChildProcess listener, int count) => Eventually.True(
        () => listener.Output.AsSpan().Count('{') >= count && IdsIn(listener).Distinct().Count() == count,
        () => $"Heard {IdsIn(listener).Distinct().Count()} of {count}.");

    public async Task WidenPipeAsync() => File.Move(Folder.Write("next.json", await Wide.Value), Folder.File("pipe.json"), overwrite: true);

    /// <summary>mosquitto_sub with a session of its own, so that it hears every estimate from now on even across a restart.</summary>
    public async Task<ChildProcess> ListenAsync(string filter = PipeSensor.Estimates)
    {
        string[] arguments = ["-h", "127.0.0.1", "-p", $"{Broker.Port}", "-t", filter, "-q", "1", "-c", "-i", "listener"];
        using (var subscriber = new ChildProcess(Installed.Program("mosquitto_sub"), [.. arguments, "-E"]))
        {
            await Eventually.True(() => subscriber.Process.HasExited);
        }

        return new ChildProcess(Installed.Program("mosquitto_sub"), arguments);
    }

    /// <summary>Returns once the broker has acknowledged them all.</summary>
    public async Task SendAsync(int from, int count)
    {
        await using BrokerClient client = await BrokerClient.ConnectAsync(Broker, [], receive: null, TestContext.Current.CancellationToken);
        await Task.Factory.StartNew(
            () =>
            {
                for (int id = from; id < from + count; id++)
                {
                    client.Link.Publish(PipeSensor.Readings, Encoding.UTF8.GetBytes(PipeSensor.Reading(id)), CancellationToken.None);
                }
            },
            TaskCreationOptions.LongRunning);
        await Eventually.True(() => client.Link.Counters[LinkCount.Published] == count);
    }

    public void Dispose() => Folder.Dispose();

    private static async Task<string> BuildAsync(double diameter)
    {
        using var folder = new TempFolder();
        await ToolRun.Succeeds("flow", "build", folder.Write("meter.json", PipeSensor.Meter(diameter)), "--out", folder.File("pipe.json"));
        return await File.ReadAllTextAsync(folder.File("pipe.json"));
    }
}
