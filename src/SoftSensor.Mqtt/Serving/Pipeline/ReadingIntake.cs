using System.Buffers.Text;
using System.Text;
using SoftSensor.Mqtt.Formats;
using SoftSensor.Mqtt.Formats.Json;
using SoftSensor.Mqtt.Formats.Selection;
using SoftSensor.Mqtt.Link.Messages;
using SoftSensor.Mqtt.Serving.Assets;
using SoftSensor.Mqtt.Serving.Estimates;

namespace SoftSensor.Mqtt.Serving.Pipeline;

/// <summary>Takes the readings of one filter, in any form but Sparkplug.</summary>
internal sealed class ReadingIntake : IIntake, IReadingReceiver
{
    /// <summary>The first field of a replayed reading, which rises with each run. Nothing else tells that from a redelivery.</summary>
    public const string ReplayField = "softsensor_replay";

    private static readonly byte[] ReplayStart = Encoding.UTF8.GetBytes($"{{\"{ReplayField}\":");

    private readonly InputRoute route;
    private readonly AssetTable assets;
    private readonly Responder responder;
    private readonly Joiner? joiner;
    private readonly SensorContext context;
    private readonly MessageDecoder decoder;
    private readonly int requiredInputs;
    private Asset? asset;
    private long replay;
    private DateTimeOffset arrived;

    public ReadingIntake(
        InputRoute route, ResolvedSettings plan, DecodingSpace space, AssetTable assets, Responder responder, Joiner? joiner)
    {
        (this.route, this.assets, this.responder, this.joiner, context) = (route, assets, responder, joiner, assets.Context);
        SignalSet signals = plan.Signals(route.Inputs);
        Signal? lone = signals.Count == 1 || signals.RequiredCount == 1 ? signals[0] : null;
        (decoder, requiredInputs) = (new MessageDecoder(signals, lone, space, this), plan.RequiredInputs);
    }

    public IEnumerable<Subscription> Subscriptions => [new Subscription(route.Filter.Text, Shareable: joiner is null)];

    public bool Process(in InboundMessage message)
    {
        bool matched = assets.Match(route.Filter, message, out asset);
        if (asset is not null)
        {
            ReadOnlySpan<byte> number = message.Payload.StartsWith(ReplayStart) ? message.Payload[ReplayStart.Length..] : [];
            (arrived, replay) = (message.Arrived, Utf8Parser.TryParse(number, out long run, out _) && run > 0 ? run : 0);
            decoder.Decode(message.Payload, arrived, message.Oversized);
        }

        return matched;
    }

    void IReadingReceiver.Receive(Reading reading)
    {
        // Several replays at once may each send some of the inputs that are joined.
        bool isSuperseded = (replay > 0 || asset!.State?.Replay.Number > 0)
            && reading.Fault is null && (joiner is null || reading.Mentioned >= requiredInputs)
            && responder.IsSuperseded(asset!, replay, isJoined: joiner is not null);
        if (joiner is null || isSuperseded)
        {
            responder.Respond(asset!, reading, arrived, isSuperseded);
        }
        else
        {
            joiner.Take(asset!, reading, arrived, route.Triggers);
        }
    }

    void IReadingReceiver.ReadingsPassedOver()
    {
        context.Counts.Add(SensorCount.PassedOver);
        context.Log.ReadingsPassedOver(context.Name);
    }

    void IReadingReceiver.DecoderFailed(Exception exception) => context.Log.FormatFailed(context.Name, exception);
}
