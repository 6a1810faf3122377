using SoftSensor.Mqtt.Assets;
using SoftSensor.Mqtt.Formats;
using SoftSensor.Mqtt.Formats.Sparkplug;
using SoftSensor.Mqtt.Link.Messages;
using SoftSensor.Mqtt.Serving.Assets;
using SoftSensor.Mqtt.Serving.Estimates;

namespace SoftSensor.Mqtt.Serving.Sparkplug;

/// <summary>
/// Publishes estimates as a Sparkplug B edge node: as its own metrics, or with a device for each asset. Every timestamp is
/// the service's time of sending, since a host may ignore a change that seems older than the last birth or death.
/// </summary>
internal sealed class EdgeNode(SparkplugAddress address, ResolvedSettings plan, AssetTable assets, SensorContext context)
    : IEstimatePublisher, IIntake
{
    private readonly IMessageSink sink = context.NodeSink ?? context.Sink;
    private readonly string commandTopic = address.Topic("NCMD");
    private readonly MetricEncoder metrics = new(plan.Fields);
    private readonly ReportedState ownState = new(plan.Fields);
    private int births;
    private byte sequence;
    private ulong nextAlias;

    public string WillTopic { get; } = address.Topic("NDEATH");

    public IEnumerable<Subscription> Subscriptions =>
        new[] { commandTopic, WillTopic }.Select(topic => new Subscription(topic, Shareable: false) { IsOfNode = true });

    private bool HasDevices => address.Device is not null;

    /// <summary>The death to register with the next connection. Its number ties it to the births that follow.</summary>
    public LastWill NextWill(byte session)
    {
        context.Session = session;
        return new LastWill(WillTopic, Begin(numbered: false).Metric(Wire.BirthDeathSequence).Integer(session).Written.ToArray());
    }

    void IIntake.Connected() => PublishBirth();

    public bool Process(in InboundMessage message)
    {
        if (message.Topic != commandTopic && message.Topic != WillTopic)
        {
            return false;
        }

        // A death with our number is an earlier instance's, but hosts take it for ours, and only a birth undoes that.
        var received = new SparkplugPayload(message.Payload);
        bool isWanted = message.Topic == commandTopic
            ? received.Find(Wire.Rebirth) > 0
            : received.Find(Wire.BirthDeathSequence) == context.Session;
        if (isWanted && !message.Retained)
        {
            PublishBirth();
        }

        return true;
    }

    public void Publish(Asset asset, in Answer answer)
    {
        if (births == 0)
        {
            PublishBirth();
        }

        bool isBirth = HasDevices && asset.AnnouncedIn != births;
        ReportedState reported = HasDevices ? asset.Reported ??= new ReportedState(plan.Fields) : ownState;
        reported.ReadingTime = SourceTime.Parse(answer.Ts) ?? answer.Time;
        if (isBirth)
        {
            AnnounceDevice(asset, answer);
            return;
        }

        Begin();
        metrics.Write(reported, answer, isBirth: false);
        sink.Publish(asset.Topic, metrics.Payload.Written, Delivery.AtMostOnce);
    }

    /// <summary>Tells hosts that a device is gone, since no rebirth will name it again.</summary>
    public void Forget(Asset asset)
    {
        if (HasDevices && asset.Reported is not null)
        {
            sink.Publish(DeviceTopic(asset, "DDEATH"), Begin().Written, Delivery.AtMostOnce);
        }
    }

    private PayloadBuilder Begin(bool numbered = true) => metrics.Payload.Begin(context.Clock.GetUtcNow(), numbered ? sequence++ : null);

    private string DeviceTopic(Asset asset, string type) =>
        (address with { Device = asset.Topic[(asset.Topic.LastIndexOf('/') + 1)..] }).Topic(type);

    private void PublishBirth()
    {
        (births, sequence, nextAlias) = (births + 1, 0, 0);
        Begin().Metric(Wire.BirthDeathSequence).Integer(context.Session).Metric(Wire.Rebirth).Boolean(false);
        if (!HasDevices)
        {
            metrics.Write(ownState, Latest(assets.All.FirstOrDefault(), ownState), isBirth: true);
        }

        sink.Publish(address.Topic("NBIRTH"), metrics.Payload.Written, Delivery.AtMostOnce);
        foreach (Asset asset in assets.All.Where(asset => HasDevices && asset.Reported is not null))
        {
            AnnounceDevice(asset, Latest(asset, asset.Reported!));
        }
    }

    private void AnnounceDevice(Asset asset, in Answer answer)
    {
        // Aliases are unique across the whole node.
        (asset.AnnouncedIn, asset.Reported!.FirstAlias) = (births, nextAlias);
        nextAlias += (ulong)metrics.Count;
        Begin();
        metrics.Write(asset.Reported!, answer, isBirth: true);
        sink.Publish(DeviceTopic(asset, "DBIRTH"), metrics.Payload.Written, Delivery.AtMostOnce);
    }

    private Answer Latest(Asset? asset, ReportedState reported)
    {
        AssetSnapshot? latest = asset?.Latest.Read(asset.Name, plan.Fleet.Model);
        return new()
        {
            Id = reported[ReportedText.Id],
            Model = System.Text.Encoding.UTF8.GetString(reported[ReportedText.Model]),
            Time = default,
            Quality = latest?.Quality ?? Quality.Bad,
            Qualities = latest?.Qualities,
            Estimates = latest?.Estimates,
            Flags = latest?.Flags ?? [QualityFlags.NoReading],
            Corrections = latest?.Corrections,
            Totals = latest?.Totals,
            UncountedSeconds = latest?.UncountedSeconds ?? 0,
        };
    }
}
