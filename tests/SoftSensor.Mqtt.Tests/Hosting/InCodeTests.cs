using System.Buffers;
using System.Collections.Concurrent;
using System.Diagnostics.Metrics;
using System.Text;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using SoftSensor.Mqtt.Formats;
using SoftSensor.Mqtt.Options;
using SoftSensor.Mqtt.Tests.Link;
using SoftSensor.Mqtt.Tests.Serving;

namespace SoftSensor.Mqtt.Tests.Hosting;

/// <summary>The service as an embedder has it: options in code, a model in memory, and no file.</summary>
public class InCodeTests
{
    private readonly int port = Ports.Free();

    [Fact]
    public async Task A_format_of_ones_own_is_read_and_written_and_the_host_sees_each_estimate()
    {
        using IHost host = Build(sensor =>
        {
            (sensor.Decoder, sensor.Encoder) = (new DigitPairs(), new DigitPairs());
            sensor.Inputs["load"] = new SignalOptions { Scale = 10 };
        });
        SoftSensorMonitor monitor = host.Services.GetRequiredService<SoftSensorMonitor>();
        ConcurrentQueue<string> seen = [];
        monitor.Estimated += (_, estimate) => seen.Enqueue($"{estimate.Asset.Name} {estimate.Asset.Quality}");
        using Peer device = await StartAsync(host);

        // Two readings, a heartbeat, a frame cut short, a frame on which the decoder throws, and a sound one.
        await device.PublishAllAsync("in/a", ["1234", "", "567", "xy", "89"]);

        await device.HasReceived("1 8090 ");
        Assert.Equal(
            ["1 1020 ", "2 3040 ", "1 5060 ", " NaN unreadable", " NaN unreadable", "1 8090 "], device.PayloadsOn("out/a"));
        await Eventually.True(() => seen.Count == device.Payloads.Length);
        Assert.Equal(["a Good", "a Good", "a Good", "a Bad", "a Bad", "a Good"], seen);
        await host.StopAsync(TestContext.Current.CancellationToken);
    }

    [Fact]
    public void Mistakes_in_the_options_are_refused_by_name()
    {
        Assert.Contains("Sensors:engine:History", Refusal(sensor => sensor.History = -1));
        Assert.Contains("Sensors:engine:Estimates", Refusal(sensor => sensor.Estimates = null));
        Assert.Contains("Sensors:engine:Model", Refusal(sensor => sensor.Model = null));
        Assert.Contains("ModelFile are both set", Refusal(sensor => sensor.ModelFile = "other.json"));
        Assert.Contains("torque", Refusal(sensor => sensor.Inputs["torque"] = new SignalOptions { Scale = 2 }));
    }

    [Fact]
    public async Task Only_bad_estimates_degrade_health_and_raise_their_metric_until_one_is_good()
    {
        using IHost host = Build(_ => { });
        SoftSensorMonitor monitor = host.Services.GetRequiredService<SoftSensorMonitor>();
        using Peer device = await StartAsync(host);

        await device.PublishAsync("in/a", $"[{string.Join(',', Enumerable.Repeat("""{"rpm":1}""", 300))}]");
        await device.HasReceived(300);
        Assert.Equal(HealthStatus.Degraded, monitor.Health.Status);
        Assert.Contains("only bad estimates", monitor.Health.Description);
        Assert.Equal(["only_bad"], RaisedCauses(host));

        await device.PublishAsync("in/a", "[1,2]");
        await Eventually.True(() => monitor.Health.Status == HealthStatus.Healthy, () => monitor.Health.Description);
        Assert.Empty(RaisedCauses(host));
        await host.StopAsync(TestContext.Current.CancellationToken);
    }

    [Fact]
    public async Task Silence_and_unsaved_state_degrade_health_and_each_has_a_metric()
    {
        using var folder = new TempFolder();
        using IHost host = Build(
            sensor => (sensor.Silence, sensor.Totals) = (TimeSpan.FromSeconds(0.1), true),
            options => options.StateDirectory = Path.Combine(folder.Write("disk", ""), "state"));
        using Peer device = await StartAsync(host);

        await Eventually.True(() => RaisedCauses(host).Length == 2, () => string.Join(' ', RaisedCauses(host)));
        Assert.Equal(["silent", "state_not_saved"], RaisedCauses(host));
        Assert.Equal(HealthStatus.Degraded, host.Services.GetRequiredService<SoftSensorMonitor>().Health.Status);
        await host.StopAsync(TestContext.Current.CancellationToken);
    }

    [Fact]
    public async Task Messages_that_are_for_no_sensor_degrade_health_and_have_a_metric()
    {
        // Overlapping filters are merged into in/+/+, which lets others' messages in.
        var other = new MqttSensorOptions { Model = new PlaceValueModel(), Readings = "in/lab/+", Estimates = "lab/{1}" };
        using IHost host = Build(sensor => sensor.Readings = "in/+/readings", options => options.Sensors["other"] = other);
        using Peer device = await StartAsync(host);

        await device.PublishAsync("in/a/other", "[1,2]");

        SoftSensorMonitor monitor = host.Services.GetRequiredService<SoftSensorMonitor>();
        await Eventually.True(() => monitor.Health.Status == HealthStatus.Degraded, () => monitor.Health.Description);
        Assert.Contains("'in/a/other'", monitor.Health.Description);
        Assert.Equal(["unmatched"], RaisedCauses(host));
        await host.StopAsync(TestContext.Current.CancellationToken);
    }

    private static string[] RaisedCauses(IHost host)
    {
        List<string> causes = [];
        IMeterFactory own = host.Services.GetRequiredService<IMeterFactory>();
        using var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, _) =>
        {
            if (instrument.Meter.Scope == own && instrument.Name == "softsensor.degraded")
            {
                listener.EnableMeasurementEvents(instrument);
            }
        };
        listener.SetMeasurementEventCallback<long>((_, value, tags, _) =>
            causes.AddRange(tags.ToArray().Where(tag => value == 1 && tag.Key == "cause").Select(tag => (string)tag.Value)));
        listener.Start();
        listener.RecordObservableInstruments();
        return [.. causes.Order()];
    }

    private string Refusal(Action<MqttSensorOptions> change)
    {
        using IHost host = Build(change);
        return Assert.Throws<InvalidInputException>(() => host.Services.GetRequiredService<SoftSensorMonitor>()).Message;
    }

    private IHost Build(Action<MqttSensorOptions> change, Action<SoftSensorOptions> add = null)
    {
        var sensor = new MqttSensorOptions { Model = new PlaceValueModel(), Readings = "in/+", Estimates = "out/{1}" };
        change(sensor);
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Services.AddSoftSensors(options =>
        {
            (options.Mqtt.Port, options.Sensors["engine"]) = (port, sensor);
            add?.Invoke(options);
        });
        return builder.Build();
    }

    private async Task<Peer> StartAsync(IHost host)
    {
        await host.StartAsync(TestContext.Current.CancellationToken);
        await Eventually.True(() => host.Services.GetRequiredService<SoftSensorMonitor>().IsSubscribed);
        return await Peer.ConnectAsync(port, "out/+");
    }

    /// <summary>Each two digits are a reading. An estimate is its id, its value and its flags.</summary>
    private sealed class DigitPairs : IPayloadDecoder, IPayloadEncoder
    {
        public bool TryDecode(ReadOnlySpan<byte> payload, ReadingWriter readings)
        {
            for (int at = 0; at + 1 < payload.Length; at += 2)
            {
                readings.WriteNumber("rpm", int.Parse(payload.Slice(at, 1), provider: null));
                readings.WriteText("load", payload.Slice(at + 1, 1));
                readings.WriteId((at / 2) + 1);
                readings.EndReading();
            }

            return payload.Length % 2 == 0;
        }

        public void Encode(in EstimateMessage estimate, IBufferWriter<byte> payload) => Encoding.UTF8.GetBytes(
            FormattableString.Invariant($"{estimate.Id} {estimate.Estimates[0].Value} {string.Join(';', estimate.Flags)}"), payload);
    }
}
