using SoftSensor.Mqtt.Assets;
using SoftSensor.Mqtt.Formats;

namespace SoftSensor.Mqtt.Serving.Assets;

/// <summary>
/// An asset's latest estimate, written by one thread and read by any. The writer never waits: the version is odd
/// while it writes, and a reader tries again if the version moved.
/// </summary>
internal sealed class LatestEstimate(int inputCount, int outputCount)
{
    private readonly double[] inputs = new double[inputCount];
    private readonly Estimate[] estimates = new Estimate[outputCount];
    private readonly Quality[] qualities = new Quality[outputCount];
    private double[] corrections = [];
    private Estimate[] totals = [];
    private double uncountedSeconds;
    private string[] flags = [];
    private int flagCount;
    private long utcTicks;
    private long version;

    /// <summary>Whether a whole estimate has been written.</summary>
    public bool Exists => Volatile.Read(ref version) > 1;

    public Quality Quality { get; private set; }

    public DateTimeOffset Time => new(Volatile.Read(ref utcTicks), TimeSpan.Zero);

    /// <summary>For counting a whole fleet without copying. It may mix two estimates, as may <see cref="Flags"/>.</summary>
    public ReadOnlySpan<Estimate> Estimates => estimates;

    public ReadOnlySpan<string> Flags => Volatile.Read(ref flagCount) is var count ? flags.AsSpan(0, count) : [];

    public void Write(in Answer answer, ReadOnlySpan<double> usedInputs)
    {
        Buffers.Reserve(ref flags, answer.Flags.Length);
        Buffers.Reserve(ref corrections, answer.Corrections.Length);
        Buffers.Reserve(ref totals, answer.Totals.Length);
        Volatile.Write(ref version, version + 1);
        Volatile.WriteBarrier();
        usedInputs.CopyTo(inputs);
        answer.Estimates.CopyTo(estimates);
        answer.Qualities.CopyTo(qualities);
        answer.Flags.CopyTo(flags);
        answer.Corrections.CopyTo(corrections);
        answer.Totals.CopyTo(totals);
        (Quality, uncountedSeconds) = (answer.Quality, answer.UncountedSeconds);
        Volatile.Write(ref flagCount, answer.Flags.Length);
        Volatile.Write(ref utcTicks, answer.Time.UtcTicks);
        Volatile.Write(ref version, version + 1);
    }

    /// <summary>Null until the asset has had an estimate.</summary>
    public AssetSnapshot? Read(string name, SensorModel model)
    {
        var pause = default(SpinWait);
        while (Volatile.Read(ref version) is > 0 and long before)
        {
            var copy = new AssetSnapshot(name, model)
            {
                Count = before / 2,
                Time = Time,
                Quality = Quality,
                Qualities = [.. qualities],
                Estimates = [.. estimates],
                Flags = [.. flags.Take(flagCount)],
                Inputs = inputs[..Math.Min(inputs.Length, model.Inputs.Count)],
                Corrections = [.. corrections],
                Totals = [.. totals],
                UncountedSeconds = uncountedSeconds,
            };
            Volatile.ReadBarrier();
            if (long.IsEvenInteger(before) && before == Volatile.Read(ref version))
            {
                return copy;
            }

            pause.SpinOnce();
        }

        return null;
    }
}
