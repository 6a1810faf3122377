using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using SoftSensor.Benchmarks.Workloads;

namespace SoftSensor.Benchmarks.Comparison;

/// <summary>The NativeAOT build: its loops against the JIT's, and the memory of the published tool while it serves.</summary>
internal static class NativeSection
{
    private const string Loopback = "127.0.0.1";
    private const string ThisProcessor = "-p:IlcInstructionSet=native";
    private const int Readings = 20_000;

    public static void Run(Findings findings)
    {
        string jit = Programs.Publish("bench/native-loops", "NativeLoops", "loops-jit");
        string native = Programs.Publish("bench/native-loops", "NativeLoops", "loops-native", "-p:Native=true", ThisProcessor);
        foreach ((string name, Workload sensor) in new[] { ("flow", Fixtures.Flow), ("emission", Fixtures.Auto) })
        {
            string model = Fixtures.Scratch($"{name}.json"), readings = Fixtures.Scratch($"{name}.txt");
            sensor.Model.Save(model);
            NumberFile.Write(readings, sensor.Readings);
            Peer ahead = new(native, model, readings), inTime = new(jit, model, readings);
            double[][] times = Turns.Take(ahead.Time, inTime.Time);
            findings.TimeOver($"NativeAOT {name} estimate, against the JIT's", times[0], times[1], 1.2, 1.0);
            findings.Agree($"NativeAOT {name} estimates, against the JIT's", ahead.Answer["means"], inTime.Answer["means"], 1e-9);
        }

        string tool = Programs.Publish("src/SoftSensor.Cli", "softsensor", "native", "-p:PublishProfile=native", ThisProcessor);
        findings.AtMost(
            $"NativeAOT service with both sensors: peak resident memory over {Readings:N0} readings", PeakMegabytes(tool), "MB", 40, 20);
    }

    private static double PeakMegabytes(string tool)
    {
        string port = $"{FreePort()}", configuration = Fixtures.Scratch("service.json"), table = Fixtures.Scratch("readings.csv");
        File.WriteAllText(configuration, $$"""
            { "Mqtt": { "Host": "{{Loopback}}", "Port": {{port}} },
              "Sensors": { "flow": { "Model": "flow.json", "Readings": "flow/in", "Estimates": "flow/out" },
                           "emission": { "Model": "emission.json", "Readings": "emission/in", "Estimates": "emission/out" } } }
            """);
        EmissionData.Test().WriteTable(table);

        // Without a configuration file, Mosquitto listens on loopback alone.
        using var broker = new Background("/usr/sbin/mosquitto", "-p", port);
        using var service = new Background(tool, "run", "--config", configuration);
        Thread.Sleep(TimeSpan.FromSeconds(1));
        using (new Background(tool, "replay", table, "--config", configuration, "--sensor", "emission", "--rate", "2000", "--loop"))
        {
            Programs.Run("mosquitto_sub", "-h", Loopback, "-p", port, "-t", "emission/out", "-C", $"{Readings}", "-W", "60");
        }

        return service.PeakBytes / 1e6;
    }

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    private sealed class Background : IDisposable
    {
        private readonly Process process;

        public Background(string program, params IEnumerable<string> arguments)
        {
            process = Programs.Start(program, arguments);
            process.BeginOutputReadLine();
            process.BeginErrorReadLine();
        }

        public long PeakBytes => process.PeakWorkingSet64;

        public void Dispose()
        {
            process.Kill();
            process.WaitForExit();
            process.Dispose();
        }
    }
}
