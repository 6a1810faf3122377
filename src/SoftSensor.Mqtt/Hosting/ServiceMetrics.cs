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
        (SensorCount.ModelsSwapped, "model_swapped"),
        (SensorCount.ModelsRefused, "model_refused"),
        (SensorCount.RecordsDropped, "record_dropped"),
        (SensorCount.Failures, "failure"),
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
            "softsensor.events", () => Counts(Events, "event"), description: "Other things that happened to a sensor.");
        meter.CreateObservableGauge("softsensor.degraded", Degraded, description: "1 while this cause makes health Degraded.");
        meter.CreateObservableGauge("softsensor.assets", Assets, description: "Assets whose state a sensor holds.");
        ObserveAgreement("softsensor.reference_bias", each => each.Bias, "The running mean of estimate less reference.");
        ObserveAgreement("softsensor.reference_rmse", each => each.Rmse, "The running RMSE against references.");
        ObserveAgreement("softsensor.reference_coverage", each => each.Coverage, "The running share of references in their intervals.");
        Observe("softsensor.received", LinkCount.Received, "Messages taken from the broker.");
        Observe("softsensor.redelivered", LinkCount.Redelivered, "Messages sent again after a reconnection, and recognised.");
        Observe("softsensor.oversized", LinkCount.Oversized, "Messages over the payload limit.");
        Observe("softsensor.published", LinkCount.Published, "Messages that the broker took.");
        meter.CreateObservableCounter("softsensor.dropped", Drops, description: "Messages dropped, in either direction.");
        Observe("softsensor.reconnects", LinkCount.Reconnects, "Connections after the first.");
        meter.CreateObservableGauge("softsensor.queued", () => link.Inbox.Count, description: "Messages waiting to be served.");
        meter.CreateObservableGauge(
            "softsensor.subscribed", () => link.IsSubscribed ? 1 : 0, description: "1 while the sensors are subscribed.");

        void Observe(string name, LinkCount count, string description) =>
            meter.CreateObservableCounter(name, () => link.Counters[count], description: description);

        void ObserveAgreement(string name, Func<Agreement, double> figure, string description) => meter.CreateObservableGauge(
            name,
            () => service.Pipelines.SelectMany(sensor => sensor.Context.Agreements.Where(each => each.Value.Count > 0)
                .Select(each => new Measurement<double>(figure(each.Value), new("sensor", sensor.Name), new("output", each.Key)))),
            description: description);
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

    private IEnumerable<Measurement<long>> Counts((SensorCount Count, string Label)[] counts, string tag) =>
        service.Pipelines.SelectMany(sensor => counts.Select(entry => OfSensor(sensor.Count(entry.Count), sensor, tag, entry.Label)));

    private IEnumerable<Measurement<long>> Degraded()
    {
        yield return OfService(service.Link.Trouble is null ? 0 : 1, "cause", TroubleCause.Link);
        yield return OfService(service.Unmatched.Example is null ? 0 : 1, "cause", TroubleCause.Unmatched);
        foreach (HostedSensor sensor in service.Sensors)
        {
            string[] present = [.. sensor.Troubles().Select(trouble => trouble.Cause)];
            foreach (string cause in TroubleCause.All)
            {
                yield return OfSensor(present.Contains(cause) ? 1 : 0, sensor.Pipeline, "cause", cause);
            }
        }
    }

    private IEnumerable<Measurement<int>> Assets() =>
        service.Pipelines.Select(
            sensor => new Measurement<int>(sensor.AssetCount, new KeyValuePair<string, object?>("sensor", sensor.Name)));

    private IEnumerable<Measurement<long>> Drops() =>
    [
        OfService(service.Link.Counters[LinkCount.Overflowed], "reason", "overflow"),
        OfService(service.Link.Counters[LinkCount.Undelivered], "reason", "undelivered"),
        OfService(service.Unmatched.Count, "reason", "unmatched"),
        OfService(service.Broker?.Dropped ?? 0, "reason", "slow_consumer"),
    ];
}
