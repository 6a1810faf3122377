using System.Text;
using System.Text.Json;
using SoftSensor.Cli.Tests.Fitting;
using SoftSensor.Mqtt.Link;
using SoftSensor.Mqtt.Settings;

namespace SoftSensor.Cli.Tests.Serving;

/// <summary>Fit, serve, record, refit and swap, with the real tool against real Mosquitto.</summary>
[Trait("Category", "Slow")]
public class LoopTests
{
    // Ten minutes before a midnight.
    private const long Start = 1_772_322_600;
    private const int Recorded = 1200;

    [Fact]
    public async Task A_drifted_plant_is_refitted_from_its_record_and_swapped_in_under_a_stream()
    {
        using var bench = new RefitBench();
        await ToolRun.Succeeds("fit", bench.Log(1, (y, _) => y), "--time", "t", "--inputs", "u", "--outputs", "y", "--out", bench.Old);
        string[][] plant = [.. File.ReadLines(bench.Log(2, (y, _) => y + 2, Recorded)).Skip(1).Select(line => line.Split(','))];
        using Mosquitto broker = await Mosquitto.StartAsync(Mosquitto.Roomy);
        using var service = new ServiceProcess(bench.Folder.Write("softsensor.json", $$"""
            { "Mqtt": { "Host": "127.0.0.1", "Port": {{broker.Port}} },
              "Sensors": { "y": { "Model": "old.json", "Readings": "in", "Estimates": "out", "References": "lab", "Record": "record" } } }
            """));
        await service.Subscribes();
        using Plant bystander = await Plant.CreateAsync(broker.Port);
        using ChildProcess listener = await bystander.ListenAsync("out");
        var settings = new MqttSettings { ClientId = "plant", Port = broker.Port };
        await using BrokerClient client = await BrokerClient.ConnectAsync(settings, [], null, TestContext.Current.CancellationToken);
        string record = bench.Folder.File("record"), before = SensorModel.Load(bench.Old).ShortFingerprint;

        int sent = 0;
        while (sent < Recorded)
        {
            SendReading();
        }

        int[] sampled = [.. Enumerable.Range(0, Recorded / 5).Select(sample => 5 * sample)];
        Array.ForEach(sampled, row => Send("lab", $$"""{"ts":{{Start + row}},"y":{{plant[row][2]}}}"""));
        await Eventually.True(async () =>
            (await ToolRun.Of("validate", bench.Old, record, "--json")).Output.Contains($"\"rows\": {sampled.Length},"));
        Task<ToolRun> refit = ToolRun.Succeeds("refit", bench.Old, record, "--out", bench.Old);
        await Eventually.True(() =>
        {
            SendReading();
            return refit.IsFaulted || service.Child.Error.Contains("serves the new model", StringComparison.Ordinal);
        });
        await refit;
        SendReading();

        await Plant.HearsAll(listener, sent);
        Assert.Equal(Enumerable.Range(0, sent), Plant.IdsIn(listener));
        Assert.Equal(
            [before, SensorModel.Load(bench.Old).ShortFingerprint],
            Plant.Estimates(listener).Select(estimate => $"{JsonElement.Parse(estimate).GetProperty("model")}").Distinct());
        Assert.Equal((2, "1"), (Directory.GetFiles(record).Length, SensorModel.Load(bench.Old).Provenance["recordings"]));
        Assert.Equal(3, (await bench.RefitAsync(record)).Status);
        await ToolRun.Succeeds("fit", Directory.GetFiles(record).Min(), "--inputs", "u", "--outputs", "y", "--out", bench.New);

        void Send(string topic, string text) => client.Link.Publish(topic, Encoding.UTF8.GetBytes(text), CancellationToken.None);

        void SendReading() => Send("in", $$"""{"id":{{sent}},"ts":{{Start + sent}},"u":{{plant[sent++ % Recorded][1]}}}""");
    }
}
