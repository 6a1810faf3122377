namespace SoftSensor;

/// <summary>
/// Turns readings into estimates without allocating. It owns scratch space, so it belongs to one thread at a time,
/// and it keeps nothing from one reading to the next.
/// </summary>
public abstract class Estimator
{
    private readonly string[] flags;
    private readonly int inputCount;
    private readonly int outputCount;
    private int flagCount;

    private protected Estimator(SensorModel model, int maxFlags)
    {
        Model = model;
        inputCount = model.Inputs.Count;
        outputCount = model.Outputs.Count;
        flags = new string[maxFlags];
    }

    /// <summary>The model that this estimator applies.</summary>
    public SensorModel Model { get; }

    /// <summary>Why the last reading was not good, such as <c>extrapolation</c>. Valid until the next reading.</summary>
    public ReadOnlySpan<string> Flags => flags.AsSpan(0, flagCount);

    /// <summary>Estimates every output from one reading.</summary>
    /// <param name="inputs">The inputs in the model's order. A missing one is NaN.</param>
    /// <param name="estimates">Receives one estimate for each output, in the model's order.</param>
    /// <exception cref="ArgumentException">A span's length is not the model's count of inputs or outputs.</exception>
    public Quality Estimate(ReadOnlySpan<double> inputs, Span<Estimate> estimates)
    {
        if (inputs.Length != inputCount || estimates.Length != outputCount)
        {
            ThrowWrongLength(inputs.Length, estimates.Length);
        }

        flagCount = 0;
        return Finish(Evaluate(inputs, estimates), estimates);
    }

    /// <summary>
    /// Estimates many readings, laid end to end in <paramref name="inputs"/>, and hands over each result in order.
    /// An estimator overrides this where working on several readings at once is faster.
    /// </summary>
    internal virtual void EstimateMany(ReadOnlySpan<double> inputs, EstimateReceiver receive)
    {
        var estimates = new Estimate[outputCount];
        for (int row = 0; row * inputCount < inputs.Length; row++)
        {
            Quality quality = Estimate(inputs.Slice(row * inputCount, inputCount), estimates);
            receive(row, quality, estimates, Flags);
        }
    }

    /// <summary>Fills the estimates, and raises flags, for a reading of the right length.</summary>
    private protected abstract Quality Evaluate(ReadOnlySpan<double> inputs, Span<Estimate> estimates);

    /// <summary>Adds a flag. Its text must have been made ahead of time.</summary>
    private protected void Raise(string flag) => flags[flagCount++] = flag;

    private protected void ClearFlags() => flagCount = 0;

    private protected static Quality Finish(Quality quality, Span<Estimate> estimates)
    {
        if (quality == Quality.Bad)
        {
            estimates.Fill(SoftSensor.Estimate.None);
        }

        return quality;
    }

    private void ThrowWrongLength(int inputs, int estimates) => throw new ArgumentException(
        $"The model has {inputCount} inputs and {outputCount} outputs, but the spans hold {inputs} and {estimates}.");
}

/// <summary>Takes one row's result. The spans are valid only during the call.</summary>
internal delegate void EstimateReceiver(int row, Quality quality, ReadOnlySpan<Estimate> estimates, ReadOnlySpan<string> flags);
