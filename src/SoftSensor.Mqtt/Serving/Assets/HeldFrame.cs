using SoftSensor.Mqtt.Formats;

namespace SoftSensor.Mqtt.Serving.Assets;

/// <summary>The latest value of each of an asset's inputs, and when it goes stale. Times are monotonic ticks, unless in seconds.</summary>
internal sealed class HeldFrame(int inputCount)
{
    public const long Never = long.MaxValue;

    /// <summary>This many older values in a row, each later than the one before, show that the clock was set back for good.</summary>
    private const int ValuesToFollowClock = 8;

    private readonly Held[] held =
        [.. Enumerable.Repeat(new Held { Sample = SignalValue.Absent, Expires = Never, Seconds = double.NaN }, inputCount)];

    /// <summary>When the next periodic estimate is due.</summary>
    public long NextPeriodic { get; set; } = Never;

    /// <summary>When the first value will have gone stale that no estimate has yet reported.</summary>
    public long NextExpiry { get; private set; } = Never;

    /// <summary>The newest of the values' own times, or NaN.</summary>
    public double Seconds { get; private set; } = double.NaN;

    public bool HasUsableValue => Array.Exists(held, input => !double.IsNaN(input.Sample.Value));

    /// <summary>
    /// Takes the samples that a message mentions, and returns false if it left any out for being older than the one held.
    /// </summary>
    public bool Update(Reading part, ReadOnlySpan<long> maxAges, long now)
    {
        (NextExpiry, Seconds, bool isInOrder) = (Never, double.NaN, true);
        for (int i = 0; i < held.Length; i++)
        {
            ref Held input = ref held[i];
            if (part.Samples[i].State != SignalState.Absent)
            {
                double seconds = part.IsSequenced ? double.NaN : part.SecondsOf(i);
                isInOrder &= input.TryTake(part.Samples[i], seconds, maxAges[i] == Never ? Never : now + maxAges[i]);
            }

            NextExpiry = Math.Min(NextExpiry, input.Expires);
            Seconds = double.MaxNumber(Seconds, input.Seconds);
        }

        return isInOrder;
    }

    /// <summary>Gives every input as it stands now.</summary>
    public void CopyTo(Span<SignalValue> samples, long now)
    {
        NextExpiry = Never;
        for (int i = 0; i < held.Length; i++)
        {
            ref Held input = ref held[i];
            if (now > input.Expires)
            {
                (input.Sample, input.Expires) = (SignalValue.Without(SignalState.Stale), Never);
            }

            samples[i] = input.Sample;
            NextExpiry = Math.Min(NextExpiry, input.Expires);
        }
    }

    private struct Held
    {
        public SignalValue Sample;
        public long Expires;
        public double Seconds;
        private double lastOlder;
        private int olderInRow;

        public bool TryTake(SignalValue sample, double seconds, long expires)
        {
            // A value that has gone stale is no better than an older one.
            if (seconds < Seconds && Sample.State != SignalState.Stale)
            {
                (olderInRow, lastOlder) = (seconds > lastOlder ? olderInRow + 1 : 1, seconds);
                if (olderInRow < ValuesToFollowClock)
                {
                    return false;
                }
            }

            (Sample, Expires, Seconds, olderInRow) = (sample, expires, seconds, 0);
            return true;
        }
    }
}
