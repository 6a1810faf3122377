using System.CommandLine;
using SoftSensor.Cli;
using SoftSensor.Cli.Latency;
using SoftSensor.Mqtt.Settings;
using SoftSensor.Testing;

namespace SoftSensor.Studies.Service;

/// <summary>What the studies of the service share: a Mosquitto of their own on loopback, a model, and a configuration.</summary>
internal sealed class Rig : IDisposable
{
    public const string Estimates = "out/+";
    private const string Turbine = "../shared/data/gas-turbine/train-267.csv";

    private readonly Mosquitto mosquitto = new(File.Exists("/usr/sbin/mosquitto") ? "/usr/sbin/mosquitto" : "mosquitto");
    private readonly string? tool;
    private string configuration = "";

    private Rig(string? tool)
    {
        this.tool = tool;
    }

    public SensorModel Model { get; private set; } = null!;

    public TempFolder Folder => mosquitto.Folder;

    /// <summary>A study that gets a rig, with the options that choose its model and its build of the tool.</summary>
    public static Command Study(string name, string description, Option[] options, Func<Rig, ParseResult, CancellationToken, Task<int>> run)
    {
        var model = new Option<string>("--model")
        {
            Description = "The model to serve. [default: the turbine's NOx, or without that data the simulated engine's]",
        };
        var tool = new Option<string>("--tool") { Description = "Another build of softsensor, such as the NativeAOT one." };
        var command = new Command(name, description) { model, tool };
        Array.ForEach(options, command.Add);
        command.SetAction(async (parsed, cancellation) =>
        {
            using var rig = new Rig(parsed.GetValue(tool));
            await rig.PrepareAsync(parsed.GetValue(model), cancellation);
            return await run(rig, parsed, cancellation);
        });
        return command;
    }

    public static string Readings(int asset) => $"in/{asset}";

    public static double ResidentMegabytes(ServiceProcess service)
    {
        service.Child.Process.Refresh();
        return service.Child.Process.WorkingSet64 / 1e6;
    }

    /// <summary>The processor time that a process spends on each reading of a run, in microseconds.</summary>
    public static (double Cpu, RoundTrips Trips) Cost(ChildProcess server, Func<RoundTrips> run)
    {
        TimeSpan before = server.Process.TotalProcessorTime;
        RoundTrips trips = run();
        return ((server.Process.TotalProcessorTime - before).TotalMicroseconds / trips.Sent, trips);
    }

    public MqttSettings Broker(int qos) =>
        new() { ClientId = "study", Port = mosquitto.Port, Qos = qos, KeepAlive = TimeSpan.FromMinutes(1) };

    public async Task<ServiceProcess> StartServiceAsync(int qos, bool http, string? build = null, params string[] more)
    {
        // Each starts with a session of its own, which ends with it.
        string[] arguments =
            [$"--Mqtt:Qos={qos}", $"--Mqtt:ClientId=study-{Random.Shared.Next()}", "--Mqtt:SessionExpirySeconds=1", .. more];
        var service = new ServiceProcess(configuration, http ? arguments : [.. arguments, "--Http:Port="], tool: build ?? tool);
        await service.Subscribes();
        return service;
    }

    /// <summary>Starts the broker afresh, so that nothing queued in one part of a study weighs on the next.</summary>
    public Task RestartBrokerAsync(string settings = Mosquitto.Roomy) => mosquitto.RunAsync(settings);

    public void Dispose() => mosquitto.Dispose();

    private async Task PrepareAsync(string? given, CancellationToken cancellation)
    {
        string path = mosquitto.Folder.File("model.json");
        if (given is not null)
        {
            File.Copy(given, path);
        }
        else
        {
            string[] table = File.Exists(Turbine)
                ? [Turbine, "--inputs", "AT,AP,AH,AFDP,GTEP,TIT,TAT,TEY,CDP", "--outputs", "NOX"]
                :
                [
                    "config/engine/simulated-calibration.csv",
                    "--inputs",
                    "air_flap,rail_pressure,fuel_mass,injection_timing,speed,egr,manifold_pressure",
                    "--outputs",
                    "NOx",
                ];
            await Tool.RunAsync(["fit", .. table, "--out", path], TextWriter.Null, Console.Error, cancellation);
        }

        Model = SensorModel.Load(path);
        Console.WriteLine($"Model: {string.Join(", ", Model.Outputs.Select(output => output.Name))} from {Model.Inputs.Count} inputs. "
            + $"Cores: {Environment.ProcessorCount}.");
        configuration = mosquitto.Folder.Write("softsensor.json", $$"""
            { "Mqtt": { "Host": "127.0.0.1", "Port": {{mosquitto.Port}} },
              "Sensors": { "study": { "Model": "model.json", "Readings": "in/+", "Estimates": "out/{1}" } } }
            """);
    }
}
