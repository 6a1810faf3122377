using System.Text.Json;
using SoftSensor.Cli.Latency;
using SoftSensor.Cli.Tests.Serving;

namespace SoftSensor.Cli.Tests.Latency;

[Trait("Category", "Slow")]
public class LatencyTests
{
    [Fact]
    public async Task The_service_and_the_relay_are_both_timed()
    {
        using Plant plant = await Plant.CreateAsync(Ports.Free());

        ToolRun run = await ToolRun.Succeeds(
            "latency", "--config", plant.Configuration, "--Mqtt:Host=", "--rate", "200", "--seconds", "0.5", "--json");

        JsonElement report = JsonElement.Parse(run.Output);
        Assert.All(["service", "relay"], side =>
        {
            Assert.Equal(100, report.GetProperty(side).GetProperty("sent").GetInt32());
            double[] times =
                [.. report.GetProperty(side).GetProperty("microseconds").EnumerateObject().Select(point => point.Value.GetDouble())];
            Assert.Equal(times.Order(), times);
            Assert.True(times[0] > 0);
        });
        Assert.DoesNotContain("warning", run.Error);
    }

    [Fact]
    public async Task A_stall_counts_against_every_reading_that_was_due_meanwhile_and_losses_are_counted()
    {
        using Mosquitto broker = await Mosquitto.StartAsync(Mosquitto.Roomy);
        using Plant plant = await Plant.CreateAsync(broker.Port);
        CancellationToken cancellation = TestContext.Current.CancellationToken;
        await using RoundTripProbe probe =
            await RoundTripProbe.ConnectAsync(plant.Broker, SensorModel.Load(plant.Folder.File("pipe.json")), ["heard"], cancellation);
        var trips = new RoundTrips();

        // Holding the link's gate stalls the sender itself, which timing from the moment of sending would hide.
        Task measuring;
        lock (probe.Link.Gate)
        {
            measuring = Task.Factory.StartNew(
                () => probe.Measure(["heard", "unheard"], rate: 200, seconds: 0.5, trips, cancellation),
                cancellation,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default);
            while (trips.Sent == 0)
            {
                Thread.Sleep(10);
            }

            Thread.Sleep(1000);
        }

        await measuring;
        Assert.Equal((100, 50), (trips.Sent, trips.Lost));
        Assert.True(trips.Microseconds(1) > 450_000);
    }
}
