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

    private static string Configure(TempFolder folder, Mosquitto broker)
    {
        File.Copy(Repository.File("tests/SoftSensor.Tests/Storage/Samples/burner-format-2.json"), folder.File("burner.json"));
        return folder.Write("softsensor.json", $$"""
            {
              "Mqtt": { "Host": "127.0.0.1", "Port": {{broker.Port}} }, "StateDirectory": "state",
              "Sensors": { "burner": { "Model": "burner.json", "Readings": "in", "Estimates": "out", "References": "lab" } }
            }
            """);
    }

    private static double Load(double minute) => 60 + (25 * Math.Sin(minute / 50));

    private static double Nox(double minute) => 40 + Load(minute) + (Load(minute) * Load(minute) / 200) + Offset;
}
