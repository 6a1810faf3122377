using System.Globalization;
using System.Text;
using System.Text.Json;
using MQTTnet.Packets;
using SoftSensor.Mqtt.Link;
using SoftSensor.Mqtt.Tests.Link;

namespace SoftSensor.Cli.Tests.Serving;

/// <summary>The real tool against real Mosquitto, under faults in a seeded order, with a sensor that has a memory and totals.</summary>
[Trait("Category", "Slow")]
public sealed class ChaosTests : IDisposable
{
    // More than a sensor recognises by their content when they come again.
    private const int Burst = 1500;
    private const long FirstSecond = 1_767_225_600;
    private const string Readings = "bench/engine", Estimates = "bench/emissions";

    private static readonly string[] Persistent = [Mosquitto.Roomy, "persistence true"];

    private readonly TempFolder folder = new();
    private ServiceProcess service;
    private int untilWithheld = -1;

    private enum Fault
    {
        BrokerRestart,
        BrokerFreeze,
        ServiceRestart,
        ServiceFreeze,
        WithheldAcknowledgement,
        Kill,
        KillOnceAnswered,
        KillWhileStalled,
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(2, true)]
    public async Task No_reading_is_lost_and_the_total_is_that_of_predict_or_shows_what_it_missed(int seed, bool withKills)
    {
        var random = new Random(seed);
        Fault[] faults = [.. Enum.GetValues<Fault>().Where(fault => withKills || fault < Fault.Kill)];
        random.Shuffle(faults);
        int count = (faults.Length + 1) * Burst;
        string model = await FitAsync();
        Dictionary<string, double>[] expected = await PredictAsync(model, count);
        using Mosquitto broker = await Mosquitto.StartAsync(Persistent);
        using var front = new ScriptedBroker(broker.Port);
        front.FromClient = (_, packet) =>
            packet is not MqttPublishPacket { Topic: Estimates } || Interlocked.Decrement(ref untilWithheld) != 0;
        using Plant plant = await Plant.CreateAsync(broker.Port);
        using ChildProcess listener = await plant.ListenAsync(Estimates);
        string configuration = Configure(model, front.Port);
        service = new ServiceProcess(configuration);
        await service.Subscribes();

        foreach ((int round, Fault fault) in faults.Index())
        {
            // Paused while the burst is sent, so that the fault finds it on its way.
            service.Child.Signal("STOP");
            await SendAsync(plant, round * Burst);
            untilWithheld = fault is Fault.WithheldAcknowledgement or Fault.KillWhileStalled ? random.Next(1, 50) : -1;
            service.Child.Signal("CONT");
            await Task.Delay(random.Next(30), TestContext.Current.CancellationToken);
            await (fault == Fault.KillOnceAnswered ? Plant.HearsAll(listener, (round + 1) * Burst) : Task.CompletedTask);
            await StrikeAsync(fault, broker, front, configuration);
            await Plant.HearsAll(listener, (round + 1) * Burst);
        }

        await SendAsync(plant, faults.Length * Burst);
        await Plant.HearsAll(listener, count);

        Assert.Equal(Enumerable.Range(0, count), Plant.IdsIn(listener).Distinct().Order());
        JsonElement last =
            Plant.Estimates(listener).Select(text => JsonElement.Parse(text)).Last(estimate => Number(estimate, "id") == count - 1);
        double missed = Number(last, "uncounted_seconds") - expected[^1]["uncounted_seconds"];
        double lacking = expected[^1]["NOx_total"] - Number(last, "NOx_total");
        double[] rates = [.. expected.Select(row => row["NOx"]).Where(double.IsFinite)];
        TestContext.Current.TestOutputHelper.WriteLine($"{string.Join(", ", faults)}: {missed} s missed, {lacking} lacking.");
        Assert.InRange(missed, 0, withKills ? 3 * (Burst + 1) : 0);

        // A gap of a few readings is bridged and not shown, and after a longer one the memory starts afresh.
        double slack = withKills ? 2 * 10 * (rates.Max() - rates.Min()) : 1e-6 * expected[^1]["NOx_total"];
        Assert.InRange(lacking, (missed * rates.Min()) - slack, (missed * rates.Max()) + slack);
    }

    [Fact]
    public async Task A_total_neither_falls_nor_counts_twice_when_the_service_is_killed_amid_readings()
    {
        const int Kills = 5, Count = (Kills + 1) * Burst;
        string model = await FitAsync();
        using Mosquitto broker = await Mosquitto.StartAsync(Persistent);
        using Plant plant = await Plant.CreateAsync(broker.Port);
        using ChildProcess listener = await plant.ListenAsync(Estimates);
        string configuration = Configure(model, broker.Port);
        for (int round = 0; round <= Kills; round++)
        {
            service?.Dispose();
            service = new ServiceProcess(configuration);
            await service.Subscribes();
            service.Child.Signal("STOP");
            await SendAsync(plant, round * Burst);
            service.Child.Signal("CONT");
            await Eventually.True(() => Plant.IdsIn(listener).Contains(round * Burst));
        }

        await Plant.HearsAll(listener, Count);

        JsonElement[] heard = [.. Plant.Estimates(listener).Select(text => JsonElement.Parse(text))];
        double[] totals = [.. heard.Select(estimate => Number(estimate, "NOx_total"))];
        Assert.Equal(totals.Order(), totals);
        Assert.Equal(0, Number(heard[^1], "uncounted_seconds"));
        Assert.Equal(1, totals[^1] / (await PredictAsync(model, Count))[^1]["NOx_total"], tolerance: 2e-4);
    }

    public void Dispose()
    {
        service?.Dispose();
        folder.Dispose();
    }

    private static double Number(JsonElement estimate, string name) => estimate.GetProperty(name).GetDouble();

    private static (double Speed, double Load) Inputs(int second) =>
        (Math.Round(1500 + (500 * Math.Sin(second / 17.0))), Math.Round(50 + (30 * Math.Sin((second / 7) * 2.4)), 1));

    /// <summary>A log of an engine whose NOx lags its load.</summary>
    private static string Log(int count)
    {
        var text = new StringBuilder("time,speed,load,NOx\n");
        double heat = Inputs(0).Load;
        for (int second = 0; second < count; second++)
        {
            (double speed, double load) = Inputs(second);
            heat += (load - heat) / 4;
            text.Append(
                CultureInfo.InvariantCulture, $"{second},{speed},{load},{400 + (speed / 50) + heat + Math.Sin(second * second):F2}\n");
        }

        return text.ToString();
    }

    private static async Task SendAsync(Plant plant, int from)
    {
        await using BrokerClient client = await BrokerClient.ConnectAsync(plant.Broker, [], null, TestContext.Current.CancellationToken);
        foreach (int id in Enumerable.Range(from, Burst))
        {
            string reading = FormattableString.Invariant(
                $$"""{"id":{{id}},"ts":{{FirstSecond + id}},"speed":{{Inputs(id).Speed}},"load":{{Inputs(id).Load}}}""");
            client.Link.Publish(Readings, Encoding.UTF8.GetBytes(reading), TestContext.Current.CancellationToken);
        }

        await Eventually.True(() => client.Link.Counters[LinkCount.Published] == Burst);
    }

    private async Task StrikeAsync(Fault fault, Mosquitto broker, ScriptedBroker front, string configuration)
    {
        int connections = front.Lines.Count;
        switch (fault)
        {
            case Fault.BrokerRestart:
                await broker.StopAsync();
                await broker.RunAsync(Persistent);
                break;
            case Fault.BrokerFreeze:
                broker.Running.Signal("STOP");
                await Eventually.True(() => front.Lines.Count > connections, () => service.Child.Error);
                broker.Running.Signal("CONT");
                break;
            case Fault.ServiceFreeze:
                // As a broker does when the keep-alive runs out.
                service.Child.Signal("STOP");
                front.Lines.Last().HangUp();
                service.Child.Signal("CONT");
                break;
            case Fault.ServiceRestart or >= Fault.Kill:
                // A stall lets the saved state get ahead of what has been acknowledged, so that readings come twice.
                await Task.Delay(fault == Fault.KillWhileStalled ? 800 : 0, TestContext.Current.CancellationToken);
                await service.Child.EndAsync(fault == Fault.ServiceRestart ? "TERM" : "KILL");
                service.Dispose();
                service = new ServiceProcess(configuration);
                await service.Subscribes();
                break;
        }
    }

    private async Task<string> FitAsync()
    {
        string model = folder.File("engine.json");
        string log = folder.Write("bench.csv", Log(300));
        await ToolRun.Succeeds("fit", log, "--inputs", "speed,load", "--outputs", "NOx", "--time", "time", "--out", model);
        Assert.True(SensorModel.Load(model).HasMemory);
        return model;
    }

    private async Task<Dictionary<string, double>[]> PredictAsync(string model, int count)
    {
        ToolRun run = await ToolRun.Succeeds("predict", model, folder.Write("day.csv", Log(count)), "--time", "time", "--totals");
        string[][] rows = [.. run.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split(','))];
        return
        [
            .. rows.Skip(1).Select(row => rows[0].Zip(row).ToDictionary(cell => cell.First, cell => Parse(cell.Second))),
        ];

        static double Parse(string cell) => double.TryParse(cell, CultureInfo.InvariantCulture, out double value) ? value : double.NaN;
    }

    private string Configure(string model, int port) => folder.Write("chaos.json", $$"""
        {
          "Mqtt": { "Host": "127.0.0.1", "Port": {{port}}, "KeepAliveSeconds": 2, "AckTimeoutSeconds": 1, "MaxReconnectDelaySeconds": 0.2 },
          "StateDirectory": "state",
          "Sensors": {
            "engine": { "Model": "{{Path.GetFileName(model)}}", "Readings": "{{Readings}}", "Estimates": "{{Estimates}}", "Totals": true }
          }
        }
        """);
}
