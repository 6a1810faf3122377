using System.Text.Json;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Tables;
using SoftSensor.Mqtt.Tests.Link;

namespace SoftSensor.Mqtt.Tests.Serving.Sparkplug;

/// <summary>The whole service, between Mosquitto and an edge node run by the npm package sparkplug-client.</summary>
public class SparkplugServiceTests
{
    [Fact]
    public async Task A_node_that_was_born_before_the_service_is_served_until_it_dies()
    {
        using var folder = new TempFolder();
        using Mosquitto broker = await Mosquitto.StartAsync();
        using Peer watcher = await Peer.ConnectAsync(broker.Port, "#");
        using var edge = new NodePeer("sparkplug-edge.js", $"{broker.Port}");
        await Seen("spBv1.0/plant/DBIRTH/gw/e1", 1);

        using IHost host = Service(broker.Port, folder);
        await host.StartAsync(TestContext.Current.CancellationToken);
        await Eventually.True(() => Estimates().Length == 1);
        edge.Tell("3");
        await Eventually.True(() => Estimates().Length == 2);
        edge.Kill();
        await Eventually.True(() => Estimates().Length == 3);
        await Seen("spBv1.0/soft/DDATA/nox/e1", 2);
        await host.StopAsync(TestContext.Current.CancellationToken);
        await Seen("spBv1.0/soft/NDEATH/nox", 1);

        Assert.Equal(["12", "32", "source_offline"], Estimates());
        Assert.Single(watcher.PayloadsOn("spBv1.0/soft/NBIRTH/nox"));

        // Each of the two sensors asks for a rebirth, and each birth is answered.
        string[] Estimates() =>
        [
            .. watcher.PayloadsOn("nox/e1").Select(payload => JsonElement.Parse(payload))
                .Select(estimate => estimate.TryGetProperty("NOx", out JsonElement nox) ? $"{nox.GetDouble():F0}"
                    : estimate.GetProperty("flags")[0].GetString())
                .Distinct(),
        ];

        Task Seen(string topic, int count) =>
            Eventually.True(() => watcher.PayloadsOn(topic).Length >= count, () => $"Expected {count} on {topic}.");
    }

    private static IHost Service(int port, TempFolder folder)
    {
        IEnumerable<string> rows = Enumerable.Range(0, 25).Select(i => $"{i % 5},{i / 5},{(10 * (i % 5)) + (i / 5)}.0{i * 7 % 10}");
        ModelFitter.Fit(Table.Read(folder.Write("engine.csv", string.Join('\n', rows.Prepend("rpm,load,NOx")))),
            new FitOptions(["rpm", "load"], ["NOx"]))
            .Model.Save(folder.File("engine.json"));
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Configuration.AddInMemoryCollection([new("Mqtt:Host", "127.0.0.1"), new("Mqtt:Port", $"{port}")]);
        foreach ((string sensor, string estimates) in new[] { ("json", "nox/{1}"), ("sparkplug", "spBv1.0/soft/DDATA/nox/{1}") })
        {
            builder.Configuration[$"Sensors:{sensor}:Model"] = folder.File("engine.json");
            builder.Configuration[$"Sensors:{sensor}:Readings"] = "spBv1.0/plant/DDATA/gw/+";
            builder.Configuration[$"Sensors:{sensor}:Estimates"] = estimates;
        }

        builder.Services.AddSoftSensors(builder.Configuration);
        return builder.Build();
    }
}
