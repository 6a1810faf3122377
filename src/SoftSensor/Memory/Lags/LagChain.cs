using System.Numerics;

namespace SoftSensor.Memory.Lags;

/// <summary>
/// First-order lags in a row, each following the one before. Time is counted in the model's usual steps. A stage of one step is
/// a pure delay, and a stage's mean delay is its length whatever the step that is taken. Immutable.
/// </summary>
internal sealed class LagChain
{
    /// <summary>A step may be this much too long before it is cut up, so that a clock's jitter costs nothing.</summary>
    public const double Jitter = 0.1;

    /// <summary>The most pieces that a long step is cut into.</summary>
    public const int MaxPieces = 64;

    /// <summary>A longer dead time is made of longer stages, which blur it a little.</summary>
    private const int MaxDeadStages = 512;

    private readonly float[] rates;
    private readonly int width;

    /// <param name="lengths">Each stage's time constant, of at least one step.</param>
    /// <param name="width">How many signals pass through side by side.</param>
    public LagChain(double[] lengths, int width)
    {
        (Lengths, this.width) = (lengths, width);
        rates = [.. new float[width], .. lengths.SelectMany(length => Enumerable.Repeat((float)(1 / length), width))];
    }

    public double[] Lengths { get; }

    /// <summary>The count of states: the signals themselves, and then each stage's.</summary>
    public int Count => rates.Length;

    public static int Pieces(double steps) => (int)Math.Clamp(Math.Ceiling(steps - Jitter), 1, MaxPieces);

    /// <summary>A dead time of some steps, for one signal.</summary>
    public static LagChain Delay(int steps)
    {
        int stages = Math.Min(steps, MaxDeadStages);
        return new LagChain([.. Enumerable.Repeat((double)steps / Math.Max(1, stages), stages)], width: 1);
    }

    public static void Interpolate(ReadOnlySpan<float> before, ReadOnlySpan<float> after, float share, Span<float> between)
    {
        for (int input = 0; input < between.Length; input++)
        {
            between[input] = after[input] + ((1 - share) * (before[input] - after[input]));
        }
    }

    /// <summary>Sets the states to where steady signals would have brought them.</summary>
    public void Settle(Span<float> states, ReadOnlySpan<float> signals)
    {
        for (int at = 0; at < Count; at += width)
        {
            signals.CopyTo(states[at..]);
        }
    }

    /// <summary>Moves the states on by some steps, after which the signals have these values.</summary>
    public void Advance(Span<float> states, float steps, ReadOnlySpan<float> signals)
    {
        // Going backwards, each stage sees the one before it as that was.
        int end = Count;
        Vector<float> most = new(1 + (float)Jitter);
        for (; end - Vector<float>.Count >= width; end -= Vector<float>.Count)
        {
            int at = end - Vector<float>.Count;
            Vector<float> own = new(states[at..]), pull = Vector.MinNative(new Vector<float>(rates, at) * steps, most);
            (own + (pull * (new Vector<float>(states[(at - width)..]) - own))).CopyTo(states[at..]);
        }

        while (--end >= width)
        {
            states[end] += Math.Min(rates[end] * steps, most[0]) * (states[end - width] - states[end]);
        }

        signals.CopyTo(states);
    }
}
