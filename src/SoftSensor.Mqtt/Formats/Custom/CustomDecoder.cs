using System.Buffers.Text;

namespace SoftSensor.Mqtt.Formats.Custom;

/// <summary>Runs the host's own decoder, and makes readings of what it writes.</summary>
internal sealed class CustomDecoder(IPayloadDecoder decoder, SignalSet signals, Reading reading, IReadingReceiver receiver) : ReadingWriter
{
    private readonly byte[] idText = new byte[NumberWriter.MaxLength], timeText = new byte[NumberWriter.MaxLength];
    private bool isStarted;
    private int delivered;

    public void Decode(ReadOnlySpan<byte> payload, bool oversized)
    {
        (delivered, isStarted) = (0, false);
        reading.Clear();
        if (oversized || !TryDecode(payload))
        {
            reading.ClearSamples();
            Deliver(oversized ? Faults.TooLarge : Faults.Unreadable);
        }
        else if (isStarted)
        {
            EndReading();
        }
    }

    public override void WriteNumber(string name, double value, Quality quality = Quality.Good)
    {
        for (Signal? signal = Find(name); signal is not null; signal = signals.NextSharing(signal))
        {
            reading.Offer(signal.Index, signal.FromNumber(value).Judged(StateOf(quality)), rank: 0);
        }
    }

    public override void WriteText(string name, ReadOnlySpan<byte> utf8, Quality quality = Quality.Good)
    {
        for (Signal? signal = Find(name); signal is not null; signal = signals.NextSharing(signal))
        {
            reading.Offer(signal.Index, signal.FromText(utf8).Judged(StateOf(quality)), rank: 0);
        }
    }

    public override void WriteId(long id)
    {
        Utf8Formatter.TryFormat(id, idText, out int length);
        (reading.Id, isStarted) = (idText.AsMemory(0, length), true);
    }

    public override void WriteTime(DateTimeOffset time) =>
        Stamp(timeText.AsMemory(0, SourceTime.Format(time, timeText)), SourceTime.Seconds(time));

    public override void WriteSeconds(double seconds) =>
        Stamp(timeText.AsMemory(0, double.IsFinite(seconds) ? NumberWriter.Write(seconds, timeText) : 0), seconds);

    public override void EndReading() => Deliver(null);

    private static SignalState StateOf(Quality quality) => quality switch
    {
        Quality.Good => SignalState.Good,
        Quality.Uncertain => SignalState.Uncertain,
        _ => SignalState.Bad,
    };

    private Signal? Find(string name)
    {
        isStarted = true;
        return signals.Find(name);
    }

    private void Stamp(ReadOnlyMemory<byte> json, double seconds)
    {
        reading.Ts = json;
        (reading.Seconds, isStarted) = (seconds, true);
    }

    private bool TryDecode(ReadOnlySpan<byte> payload)
    {
        try
        {
            return decoder.TryDecode(payload, this);
        }
        catch (Exception error)
        {
            receiver.DecoderFailed(error);
            return false;
        }
    }

    private void Deliver(string[]? fault)
    {
        if (delivered <= signals.Payload.MaxBatch)
        {
            reading.Fault = ++delivered > signals.Payload.MaxBatch ? Faults.BatchTooLarge : fault;
            receiver.Receive(reading);
        }

        reading.Clear();
        isStarted = false;
    }
}
