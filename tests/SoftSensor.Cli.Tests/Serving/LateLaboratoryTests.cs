using System.Globalization;
using System.Text.Json;
using SoftSensor.Cli.Serving;
using SoftSensor.Mqtt;
using SoftSensor.Mqtt.Tests.Link;

namespace SoftSensor.Cli.Tests.Serving;

/// <summary>A simulated burner that is read each minute, and whose NOx is sampled each hour between two readings.</summary>
public class LateLaboratoryTests
{
    private const long Start = 1767225600;
    private const int Delay = 4 * 60, Day = 24 * 60;
    private const double Offset = 8;
    private const string Burner = "burner-format-2.json";

    /// <summary>With a restart every three hours, no sample's result reaches the run that saw its readings.</summary>
    [Theory]
    [InlineData(Day)]
    [InlineData(3 * 60)]
    public async Task A_laboratory_four_hours_late_takes_out_three_quarters_of_an_offset(int minutesInRun)
    {
        using Mosquitto broker = await Mosquitto.StartAsync(Mosquitto.Roomy);
        using var folder = new TempFolder();
        string configuration = Configure(folder, broker);
        using Peer plant = await Peer.ConnectAsync(broker.Port, "out");
        var random = new Random(1);
        foreach (int[] run in Enumerable.Range(0, Day).Chunk(minutesInRun))
        {
            using var host = new ServiceHost(ServiceConfiguration.Load(configuration));
            await host.StartAsync();
            await Eventually.True(() => host.Monitor.IsSubscribed);
            foreach (int minute in run)
            {
                if (minute >= Delay && minute % 60 == 30)
                {
                    double sampled = minute - Delay + 0.5, NOx = Nox(sampled) + (4 * (random.NextDouble() - 0.5));
                    await plant.PublishAsync("lab", JsonSerializer.Serialize(new { ts = Start + (60 * sampled), NOx }));
                }

                double load = Load(minute);
                var reading = new { ts = Start + (60 * minute), load, air = 12 * load, draught = load / 2, fuel = "gas" };
                await plant.PublishAsync("in", JsonSerializer.Serialize(reading));
            }

            await plant.HasReceived(run[^1] + 1);
            await host.StopAsync();
        }

        double[] errors = [.. plant.Payloads.Select((text, at) => Nox(at) - JsonElement.Parse(text).GetProperty("NOx").GetDouble())];
        Assert.Equal(Offset, errors[..Delay].Average(), Offset / 8);
        Assert.InRange(Math.Sqrt(errors[^Delay..].Average(error => error * error)), 0, Offset / 4);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task The_service_and_a_back_test_agree(bool hasMemory)
    {
        // The heater's model has a step of a second, so its minutes are seconds.
        (string model, string output, int step) = hasMemory ? ("heater-memory-format-2.json", "outlet", 1) : (Burner, "NOx", 60);
        var random = new Random(1);
        Dictionary<string, object>[] rows = [.. Enumerable.Range(0, Day).Select(minute => new Dictionary<string, object>
        {
            ["ts"] = Start + (step * minute),
            ["load"] = Load(minute),
            ["air"] = 12 * Load(minute),
            ["draught"] = Load(minute) / 2,
            ["fuel"] = "gas",
            ["power"] = Load(minute) / 12,
            ["flow"] = 1,
            [output] = (hasMemory ? 20.2 + (Load(minute - 8) / 3) : Nox(minute)) + (0.1 * random.NextDouble()),
        })];
        using Mosquitto broker = await Mosquitto.StartAsync(Mosquitto.Roomy);
        using var folder = new TempFolder();
        using Peer plant = await Peer.ConnectAsync(broker.Port, "out");
        using var host = new ServiceHost(ServiceConfiguration.Load(Configure(folder, broker, model)));
        await host.StartAsync();
        await Eventually.True(() => host.Monitor.IsSubscribed);

        for (int minute = 0; minute < Day; minute++)
        {
            if (minute >= Delay && minute % 60 == 0)
            {
                await plant.PublishAsync("lab", Json(rows[minute - Delay].Where(field => field.Key == "ts" || field.Key == output)));
            }

            await plant.PublishAsync("in", Json(rows[minute].Where(field => field.Key != output)));
        }

        await plant.HasReceived(Day);
        await host.StopAsync();
        IEnumerable<string> lines = rows.Select(row => string.Join(',', row.Values.Select(value => JsonSerializer.Serialize(value))));
        string table = folder.Write("log.csv", string.Join('\n', lines.Prepend(string.Join(',', rows[0].Keys))));
        ToolRun backTest = await ToolRun.Succeeds(
            "predict", folder.File(model), table, "--time", "ts", "--reference-every", "60", "--reference-delay", $"{step * Delay}");

        string[] columns = [output, $"{output}_low", $"{output}_high", $"{output}_correction"];
        Assert.Equal(Day, backTest.Rows().Length);
        Assert.InRange(JsonElement.Parse(plant.Payloads.Last()).GetProperty(columns[^1]).GetDouble(), 0.1, 2 * Offset);
        Assert.All(backTest.Rows().Zip(plant.Payloads.Select(text => JsonElement.Parse(text))), pair => Assert.All(columns, column =>
            Assert.Equal(double.Parse(pair.First[column], CultureInfo.InvariantCulture), pair.Second.GetProperty(column).GetDouble(), 1e-3)));

        static string Json(IEnumerable<KeyValuePair<string, object>> fields) => JsonSerializer.Serialize(fields.ToDictionary());
    }

    [Fact]
    public async Task A_late_analysers_reference_is_paired_with_the_estimate_that_much_earlier()
    {
        const int late = 20, minutes = 300;
        using Mosquitto broker = await Mosquitto.StartAsync(Mosquitto.Roomy);
        using var folder = new TempFolder();
        var random = new Random(1);
        string log = folder.Write("log.csv", "ts,load,NOx\n" + string.Concat(Enumerable.Range(0, minutes).Select(minute =>
            FormattableString.Invariant($"{Start + (60 * minute)},{Load(minute)},{Nox(minute - late) + random.NextDouble() - 0.5}\n"))));
        string configuration = Configure(folder, broker);
        await ToolRun.Succeeds(
            "fit", log, "--time", "ts", "--inputs", "load", "--outputs", "NOx", "--delay", $"NOx={60 * late}", "--memory", "none",
            "--method", "gp", "--out", folder.File(Burner));
        using Peer plant = await Peer.ConnectAsync(broker.Port, "out");
        using var host = new ServiceHost(ServiceConfiguration.Load(configuration));
        await host.StartAsync();
        await Eventually.True(() => host.Monitor.IsSubscribed);

        for (int minute = 0; minute < minutes; minute++)
        {
            long ts = Start + (60 * minute);
            await plant.PublishAsync("in", JsonSerializer.Serialize(new { ts, load = Load(minute) }));
            if (minute >= late && minute % 5 == 0)
            {
                await plant.PublishAsync("lab", JsonSerializer.Serialize(new { ts, NOx = Nox(minute - late) + 1 }));
            }
        }

        await plant.HasReceived(minutes);
        await host.StopAsync();

        // The plant has risen by 1. Paired at their own times, the references would be up to 16 off.
        double[] rises = [.. plant.Payloads.Select((text, at) => JsonElement.Parse(text).GetProperty("NOx").GetDouble() - Nox(at))];
        Assert.All(rises[(minutes / 2)..], rise => Assert.Equal(1, rise, 0.4));
    }

    [Fact]
    public async Task Health_and_metrics_tell_how_the_references_fare()
    {
        using Mosquitto broker = await Mosquitto.StartAsync(Mosquitto.Roomy);
        using var folder = new TempFolder();
        using var service = new ServiceProcess(Configure(folder, broker));
        await service.Subscribes();
        using Peer plant = await Peer.ConnectAsync(broker.Port);

        await plant.PublishAllAsync("lab", Enumerable.Range(0, 5).Select(hour => $$"""{"ts":{{Start + (3600 * hour)}},"NOx":120}"""));
        await Eventually.True(async () => await service.MetricAsync("softsensor_degraded", "references_unused") == 1);
        Assert.Matches("^Degraded\n.*could not use its last 5 references", (await service.RequestAsync("/healthz")).Body);

        await plant.PublishAsync("lab", """{"load":60,"air":720,"draught":30,"fuel":"gas","NOx":120}""");
        await Eventually.True(async () => (await service.RequestAsync("/healthz")).Body.StartsWith("Healthy", StringComparison.Ordinal));
        Assert.Equal(-2, await service.MetricAsync("softsensor_reference_bias", "output=\"NOx\""), 1.0);
        Assert.Equal(2, await service.MetricAsync("softsensor_reference_rmse"), 1.0);
        Assert.Equal(1, await service.MetricAsync("softsensor_reference_coverage"));
    }

    private static string Configure(TempFolder folder, Mosquitto broker, string model = Burner)
    {
        File.Copy(Repository.File($"tests/SoftSensor.Tests/Storage/Samples/{model}"), folder.File(model));
        return folder.Write("softsensor.json", $$"""
            {
              "Mqtt": { "Host": "127.0.0.1", "Port": {{broker.Port}} }, "StateDirectory": "state",
              "Sensors": { "burner": { "Model": "{{model}}", "Readings": "in", "Estimates": "out", "References": "lab" } }
            }
            """);
    }

    private static double Load(double minute) => 60 + (25 * Math.Sin(minute / 50));

    private static double Nox(double minute) => 40 + Load(minute) + (Load(minute) * Load(minute) / 200) + Offset;
}
