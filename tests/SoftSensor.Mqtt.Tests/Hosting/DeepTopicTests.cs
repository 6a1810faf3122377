using Microsoft.Extensions.Diagnostics.HealthChecks;
using SoftSensor.Mqtt.Serving;
using SoftSensor.Mqtt.Tests.Link;

namespace SoftSensor.Mqtt.Tests.Hosting;

public class DeepTopicTests
{
    [Fact]
    public async Task An_estimate_too_deep_for_the_broker_does_not_hold_up_the_next()
    {
        using Mosquitto broker = await Mosquitto.StartAsync();
        using var host = new TestHost(
            """ "pipe": { "Model": "pipe.json", "Readings": "in/#", "Estimates": "out/flow/{1}" } """,
            "Mqtt:Host=127.0.0.1",
            $"Mqtt:Port={broker.Port}");
        await host.StartAsync();
        await host.HealthBecomes(HealthStatus.Healthy);
        using Peer peer = await Peer.ConnectAsync(broker.Port, "out/#");

        foreach (int levels in new[] { 200, 199, 1 })
        {
            await peer.PublishAsync("in" + string.Concat(Enumerable.Repeat("/a", levels)), PipeSensor.Reading(levels));
        }

        await peer.HasReceived(2);
        Assert.Equal([199, 1], peer.Payloads.Select(PipeSensor.IdOf));
        Assert.Equal(1, host.Service.Pipelines[0].Count(SensorCount.Unroutable));
    }
}
