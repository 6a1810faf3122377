using System.Diagnostics;
using System.Diagnostics.Metrics;
using SoftSensor.Mqtt.Link;
using SoftSensor.Mqtt.Serving;
using SoftSensor.Mqtt.Serving.Pipeline;

namespace SoftSensor.Mqtt.Hosting;

/// <summary>The service's instruments. All but the latency read counts on demand, and so cost a reading nothing.</summary>
internal sealed class ServiceMetrics
{
    public const string MeterName = "SoftSensor";

    private static readonly (SensorCount Count, string Label)[] Qualities =
        [(SensorCount.Good, Quality.Good.Name()), (SensorCount.Uncertain, Quality.Uncertain.Name()), (SensorCount.Bad, Quality.Bad.Name())];

    // Spelt out, so that renaming a member cannot change a label that dashboards rely on.
    private static readonly (SensorCount Count, string Label)[] Events =
    [
        (SensorCount.Unreadable, "unreadable"),
        (SensorCount.RetainedIgnored, "retained_ignored"),
        (SensorCount.Unroutable, "unroutable"),
        (SensorCount.AssetsRefused, "asset_refused"),
        (SensorCount.References, "reference"),
        (SensorCount.ReferencesIgnored, "reference_ignored"),
        (SensorCount.Outliers, "reference_outlier"),
        (SensorCount.Regimes, "atypical_regime"),
        (SensorCount.ReferencesSetAside, "reference_set_aside"),
        (SensorCount.PassedOver, "readings_passed_over"),
        (SensorCount.RebirthRequests, "rebirth_request"),
    ];

    private static readonly (TroubleCause Cause, string Label)[] Causes =
    [
        (TroubleCause.OnlyBad, "only_bad"),
        (TroubleCause.Silent, "silent"),
        (TroubleCause.StateNotSaved, "state_not_saved"),
        (TroubleCause.ModelRefused, "model_refused"),
        (TroubleCause.ModelChanged, "model_changed"),
    ];

    private readonly SensorService service;
    private readonly Histogram<double> latency;

    public ServiceMetrics(IMeterFactory meters, SensorService service)
    {
        this.service = service;
        BrokerLink link = service.Link;
        Meter meter = meters.Create(MeterName);
        latency = meter.CreateHistogram(
            "softsensor.latency",
            "s",
            "From reading a message off the socket to queueing its answer.",
            tags: null,
            new InstrumentAdvice<double>
            {
                HistogramBucketBoundaries = [5e-6, 1e-5, 2.5e-5, 5e-5, 1e-4, 2.5e-4, 5e-4, 1e-3, 2.5e-3, 0.01, 0.05, 0.25, 1, 5],
            });
        meter.CreateObservableCounter("softsensor.readings", () => Counts(Qualities, "quality"), description: "Readings answered.");
        meter.CreateObservableCounter(
            "softsensor.events",
            () => Counts(Events, "event").Concat(HostingEvents()),
            description: "Other things that happened to a sensor.");
        meter.CreateObservableGauge("softsensor.degraded", Degraded, description: "1 while this cause makes health Degraded.");
        meter.CreateObservableGauge("softsensor.assets", Assets, description: "Assets whose state a sensor holds.");
        meter.CreateObservableCounter(
            "softsensor.received", () => link.Counters[LinkCount.Received], description: "Messages taken from the broker.");
        meter.CreateObservableCounter(
            "softsensor.redelivered",
            () => link.Counters[LinkCount.Redelivered],
            description: "Messages sent again after a reconnection, and recognised.");
        meter.CreateObservableCounter(
            "softsensor.oversized", () => link.Counters[LinkCount.Oversized], description: "Messages over the payload limit.");
        meter.CreateObservableCounter(
            "softsensor.published", () => link.Counters[LinkCount.Published], description: "Messages that the broker took.");
        meter.CreateObservableCounter("softsensor.dropped", Drops, description: "Messages dropped, in either direction.");
        meter.CreateObservableCounter(
            "softsensor.reconnects", () => link.Counters[LinkCount.Reconnects], description: "Connections after the first.");
        meter.CreateObservableGauge("softsensor.queued", () => link.Inbox.Count, description: "Messages waiting to be served.");
        meter.CreateObservableGauge(
            "softsensor.subscribed",
            () => link.Status.State == LinkState.Subscribed ? 1 : 0,
            description: "1 while the sensors are subscribed.");
    }

    public void RecordLatency(long timestamp)
    {
        if (latency.Enabled)
        {
            latency.Record((double)(Stopwatch.GetTimestamp() - timestamp) / Stopwatch.Frequency);
        }
    }

    private static Measurement<long> OfSensor(long value, SensorPipeline sensor, string tag, string label) =>
        new(value, new("sensor", sensor.Name), new(tag, label));

    private static Measurement<long> OfService(long value, string tag, string label) =>
        new(value, new KeyValuePair<string, object?>(tag, label));

    private static Measurement<long> Dropped(long value, string reason) => OfService(value, "reason", reason);

    private IEnumerable<Measurement<long>> Counts((SensorCount Count, string Label)[] counts, string tag) =>
        service.Pipelines.SelectMany(sensor => counts.Select(entry => OfSensor(sensor.Count(entry.Count), sensor, tag, entry.Label)));

    private IEnumerable<Measurement<long>> HostingEvents() => service.Sensors.SelectMany(sensor => new[]
    {
        OfSensor(sensor.Swaps, sensor.Pipeline, "event", "model_swapped"),
        OfSensor(sensor.RefusedSwaps, sensor.Pipeline, "event", "model_refused"),
        OfSensor(sensor.Failures, sensor.Pipeline, "event", "failure"),
    });

    private IEnumerable<Measurement<long>> Degraded()
    {
        yield return OfService(SensorHealthCheck.LinkTrouble(service.Link) is null ? 0 : 1, "cause", "link");
        yield return OfService(service.Unmatched.Example is null ? 0 : 1, "cause", "unmatched");
        foreach (HostedSensor sensor in service.Sensors)
        {
            TroubleCause[] present = [.. sensor.Troubles().Select(trouble => trouble.Cause)];
            foreach ((TroubleCause cause, string label) in Causes)
            {
                yield return OfSensor(present.Contains(cause) ? 1 : 0, sensor.Pipeline, "cause", label);
            }
        }
    }

    private IEnumerable<Measurement<int>> Assets() =>
        service.Pipelines.Select(
            sensor => new Measurement<int>(sensor.AssetCount, new KeyValuePair<string, object?>("sensor", sensor.Name)));

    private IEnumerable<Measurement<long>> Drops() =>
    [
        Dropped(service.Link.Counters[LinkCount.Overflowed], "overflow"),
        Dropped(service.Link.Counters[LinkCount.Undelivered], "undelivered"),
        Dropped(service.Unmatched.Count, "unmatched"),
        Dropped(service.Broker?.Dropped ?? 0, "slow_consumer"),
    ];
}
