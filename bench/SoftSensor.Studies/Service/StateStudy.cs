using System.CommandLine;
using System.Globalization;
using System.Text;
using SoftSensor.Cli.Serving;
using SoftSensor.Cli.Terminal;
using SoftSensor.Mqtt.Link;
using SoftSensor.Mqtt.Settings;
using SoftSensor.Testing;

namespace SoftSensor.Studies.Service;

/// <summary>What a fleet with a memory and totals writes to the disk, as Linux counts it, while it runs and once it is idle.</summary>
internal static class StateStudy
{
    private const string Drive = "config/engine/simulated-drive.csv";
    private const long FirstSecond = 1_767_225_600;
    private const int Minute = 60, WarmUpSeconds = 10;

    /// <summary>Linux writes changed pages back this often by default. The study does it too, in case this system waits longer.</summary>
    private const int WritebackSeconds = 30;

    public static Command Command()
    {
        var tool = new Option<string>("--tool") { Description = "Another build of softsensor, which also fits the model." };
        var assets = new Option<int>("--assets") { Description = "How many, each read once a second.", DefaultValueFactory = _ => 2000 };
        var seconds = new Option<int>("--seconds") { Description = "How long to measure.", DefaultValueFactory = _ => 600 };
        var idle = new Option<int>("--idle") { Description = "How long to watch it idle afterwards.", DefaultValueFactory = _ => 370 };
        var set = new Option<string[]>("--set") { Description = "A further setting of the sensor, such as References=lab/+." };
        var command = new Command("state", "Bytes written for each reading, on Linux.") { tool, assets, seconds, idle, set };
        command.SetAction((parsed, cancellation) => RunAsync(
            new(parsed.GetValue(tool), parsed.GetValue(assets), parsed.GetValue(seconds), parsed.GetValue(idle), parsed.GetValue(set)!),
            cancellation));
        return command;
    }

    private static async Task RunAsync(Trial trial, CancellationToken cancellation)
    {
        using var mosquitto = new Mosquitto(File.Exists("/usr/sbin/mosquitto") ? "/usr/sbin/mosquitto" : "mosquitto");
        string[][] rows = [.. File.ReadLines(Drive).Skip(2).Select(line => line.Split(','))];
        await FitAsync(trial.Tool, mosquitto.Folder, rows, cancellation);
        await mosquitto.RunAsync(Mosquitto.Roomy);
        string configuration = mosquitto.Folder.Write("softsensor.json", $$"""
            { "Mqtt": { "Host": "127.0.0.1", "Port": {{mosquitto.Port}}, "Qos": 0 }, "StateDirectory": "state",
              "Sensors": { "study": { "Model": "model.json", "Readings": "in/+", "Estimates": "out/{1}", "Totals": true } } }
            """);
        using var service = new ServiceProcess(
            configuration, [.. trial.Settings.Select(setting => $"--Sensors:study:{setting}")], tool: trial.Tool);
        await service.Subscribes();
        var broker = new MqttSettings { ClientId = "study", Port = mosquitto.Port, Qos = 0, KeepAlive = TimeSpan.FromMinutes(1) };
        await using BrokerClient client = await BrokerClient.ConnectAsync(broker, [], null, cancellation);

        var pace = new Pace(perSecond: 1);
        List<long[]> counts = [];
        int end = WarmUpSeconds + trial.Seconds;
        for (int second = 0; second <= end + trial.IdleSeconds; second++)
        {
            pace.WaitFor(second, cancellation);
            counts.Add(Count(service, mosquitto.Folder.File("state"), writesBack: second % WritebackSeconds == 0));
            for (int asset = 0; second < end && asset < trial.Assets; asset++)
            {
                string[] row = rows[(second + (asset * 37)) % rows.Length];
                string reading = $$"""{"ts":{{FirstSecond + second}},"speed":{{row[1]}},"fuel_mass":{{row[2]}},"egr":{{row[3]}}}""";
                client.Link.Publish(Rig.Readings(asset), Encoding.UTF8.GetBytes(reading), cancellation, more: asset + 1 < trial.Assets);
            }
        }

        double answered = await service.MetricAsync("softsensor_readings_total");
        Console.WriteLine($"{trial.Assets} assets at 1 Hz for {trial.Seconds} s; {answered} of {end * trial.Assets} readings answered.");
        Report(counts[WarmUpSeconds..(end + 1)], counts[end..], trial.Assets);
    }

    private static void Report(List<long[]> busy, List<long[]> idle, int assets)
    {
        string[] names = ["handed to write calls", "sent to the block layer", "growth of files"];
        int window = Math.Min(Minute, busy.Count - 1);
        Console.Out.WriteTable(["bytes", "a reading", "a reading, in the worst minute", "idle, in all", "idle, in its last minute"],
        [
            .. names.Select((name, kind) => new[]
            {
                name,
                $"{(busy[^1][kind] - busy[0][kind]) / (double)assets / (busy.Count - 1):0.0}",
                $"{busy.Skip(window).Zip(busy, (after, before) => after[kind] - before[kind]).Max() / (double)assets / window:0.0}",
                $"{idle[^1][kind] - idle[0][kind]}",
                $"{idle[^1][kind] - idle[Math.Max(0, idle.Count - 1 - Minute)][kind]}",
            }),
        ]);
    }

    /// <summary>Fits the simulated drive as if its rows were a second apart, so that the readings come at the model's pace.</summary>
    private static async Task FitAsync(string? tool, TempFolder folder, string[][] rows, CancellationToken cancellation)
    {
        string log = folder.Write("log.csv", string.Join(
            '\n', rows.Select((row, second) => $"{second},{string.Join(',', row[1..])}").Prepend("time,speed,fuel_mass,egr,NOx")));
        string model = folder.File("model.json");
        string[] fit = ["fit", log, "--time", "time", "--inputs", "speed,fuel_mass,egr", "--outputs", "NOx", "--out", model];
        using var child = new ChildProcess(
            tool ?? "dotnet", tool is null ? [Path.Combine(AppContext.BaseDirectory, "softsensor.dll"), .. fit] : fit);
        await child.Process.WaitForExitAsync(cancellation);
    }

    private static long[] Count(ServiceProcess service, string folder, bool writesBack)
    {
        // A draft is gone in a moment, and a lock cannot be opened.
        FileInfo[] files = [.. new DirectoryInfo(folder).GetFiles().Where(file => file.Extension is not (".tmp" or ".lock"))];
        foreach (FileInfo file in writesBack ? files : [])
        {
            using FileStream stream = file.Open(FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite | FileShare.Delete);
            stream.Flush(flushToDisk: true);
        }

        var io = File.ReadLines($"/proc/{service.Child.Process.Id}/io").Select(line => line.Split(':'))
            .ToDictionary(pair => pair[0], pair => long.Parse(pair[1], CultureInfo.InvariantCulture));
        return [io["wchar"], io["write_bytes"], files.Sum(file => file.Length)];
    }

    private sealed record Trial(string? Tool, int Assets, int Seconds, int IdleSeconds, string[] Settings);
}
