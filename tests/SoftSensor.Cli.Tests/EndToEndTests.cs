using System.Globalization;
using System.Text.Json;
using SoftSensor.Calibration.Flow.Sections;
using SoftSensor.Calibration.Tables;
using SoftSensor.Calibration.Validation;
using SoftSensor.Cli.Serving;
using SoftSensor.Flow;
using SoftSensor.Mqtt;
using SoftSensor.Mqtt.Link;
using SoftSensor.Mqtt.Tests.Link;

namespace SoftSensor.Cli.Tests;

/// <summary>The main job: tables in through Mosquitto, and the estimates of <c>predict</c> out.</summary>
[Trait("Category", "Slow")]
public sealed class EndToEndTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Real_turbine_readings_come_back_once_in_order_and_equal_to_predict()
    {
        string test = Repository.Shared("data/gas-turbine/test-1000.csv");
        await ToolRun.Succeeds(
            "fit", Repository.Shared("data/gas-turbine/train-267.csv"), "--inputs", "AT,AP,AH,AFDP,GTEP,TIT,TAT,TEY,CDP", "--outputs",
            "NOX,CO", "--out", folder.File("model.json"));

        JsonElement[] estimates = await ServeAsync(test, 1000);

        Scores scores = Scores.Of(
            Table.Read(test).Column("NOX").ToNumbers(),
            [.. estimates.Select(estimate => new Estimate(estimate.GetProperty("NOX").GetDouble(), 0, 0))]);
        Assert.InRange(scores.R2, 0.86, 1);
    }

    [Fact]
    public async Task Simulated_pipe_sections_come_back_once_in_order_and_equal_to_predict()
    {
        await ToolRun.Succeeds("flow", "build", Repository.File("config/meter.json"), "--out", folder.File("model.json"));
        var meter = (FlowModel)SensorModel.Load(folder.File("model.json"));
        var readings = SectionLibrary.Shipped.Sections.Take(100)
            .SelectMany(section => Enumerable.Range(0, 12).Select(
                turn => (section.IsTurbulent, Reading: section.Read(meter.Pipe, meter.Probes, 30 * turn + 7))))
            .ToList();
        IEnumerable<string> rows = readings.Select(
            pair => string.Join(',', pair.Reading.Speeds.Select(speed => speed.ToString(CultureInfo.InvariantCulture))));

        JsonElement[] estimates = await ServeAsync(
            folder.Write("speeds.csv", $"{string.Join(',', meter.Probes.Select(probe => probe.Name))}\n{string.Join('\n', rows)}"),
            readings.Count);

        double[] errors = [.. readings.Zip(estimates).Where(pair => pair.First.IsTurbulent).Select(
            pair => (pair.Second.GetProperty("flow").GetDouble() / pair.First.Reading.Flow) - 1)];
        Assert.Equal(960, errors.Length);
        Assert.InRange(Math.Sqrt(errors.Average(error => error * error)), 0, 0.0055);
    }

    private async Task<JsonElement[]> ServeAsync(string table, int rows)
    {
        using Mosquitto broker = await Mosquitto.StartAsync(Mosquitto.Roomy);
        string configuration = folder.Write("softsensor.json", $$"""
            { "Mqtt": { "Host": "127.0.0.1", "Port": {{broker.Port}}, "Qos": 1 },
              "Sensors": { "s": { "Model": "model.json", "Readings": "plant/+/in", "Estimates": "plant/{1}/out" } } }
            """);
        using var host = new ServiceHost(ServiceConfiguration.Load(configuration));
        await host.StartAsync();
        await Eventually.True(() => host.Monitor.IsSubscribed);
        using Peer peer = await Peer.ConnectAsync(broker.Port, "plant/a/out");

        // The malformed readings must not stop the rest, and the second one shows that nothing came twice before it.
        await peer.PublishAsync("plant/a/in", "{\"id\":");
        await ToolRun.Succeeds("replay", table, "--config", configuration, "--asset", "a", "--rate", "5000");
        await Eventually.True(() => peer.Payloads.Length > rows);
        await peer.PublishAsync("plant/a/in", "the end");
        await peer.HasReceived(rows + 2);
        await host.StopAsync();

        JsonElement[] all = [.. peer.Payloads.Select(payload => JsonElement.Parse(payload))];
        Assert.All([all[0], all[^1]], estimate => Assert.Equal("[\"unreadable\"]", estimate.GetProperty("flags").GetRawText()));
        JsonElement[] estimates = all[1..^1];
        Assert.Equal(Enumerable.Range(1, rows), estimates.Select(estimate => estimate.GetProperty("id").GetInt32()));
        string[] predicted = (await ToolRun.Succeeds("predict", folder.File("model.json"), table)).Output.TrimEnd('\n').Split('\n');
        Assert.Equal(
            predicted[1..],
            estimates.Select(estimate => string.Join(',', predicted[0].Split(',').Select(name => Cell(estimate.GetProperty(name))))));
        return estimates;
    }

    private static string Cell(JsonElement field) =>
        field.ValueKind == JsonValueKind.Array ? string.Join(';', field.EnumerateArray()) : field.ToString();
}
