using System.Runtime.CompilerServices;
using SoftSensor.Signals.Timing;

namespace SoftSensor;

/// <summary>
/// Turns readings into estimates without allocating. It owns scratch space, so it belongs to one thread at a time,
/// and it keeps nothing from one reading to the next.
/// </summary>
public abstract class Estimator
{
    /// <summary>A sensor adds flags of its own: for an input that it is frozen, its state and what lasts of it, and so on.</summary>
    private const int SensorFlagsOfInput = 3, SensorFlagsOfOutput = 2, UnnamedSensorFlags = 2;

    private readonly string[] flags;
    private readonly int inputCount;
    private readonly int outputCount;
    private readonly ConditionCheck? conditions;
    private readonly Quality[] qualities, own;
    private int flagCount;
    private Quality worstOwn;

    private protected Estimator(SensorModel model, int maxFlags)
    {
        Model = model;
        inputCount = model.Inputs.Count;
        outputCount = model.Outputs.Count;
        conditions = model.ConditionCheck.Count > 0 ? model.ConditionCheck : null;
        (qualities, own) = (new Quality[outputCount], new Quality[outputCount]);
        int named = (SensorFlagsOfInput * (inputCount + model.ConditionCheck.Count)) + (SensorFlagsOfOutput * outputCount);
        flags = new string[maxFlags + named + UnnamedSensorFlags];
    }

    /// <summary>The model that this estimator applies.</summary>
    public SensorModel Model { get; }

    /// <summary>Why the last reading was not good, such as <c>extrapolation</c>. Valid until the next reading.</summary>
    public ReadOnlySpan<string> Flags => flags.AsSpan(0, flagCount);

    /// <summary>Each output's own quality for the last reading, whose quality is the worst of them. Valid until the next.</summary>
    public ReadOnlySpan<Quality> Qualities
    {
        get
        {
            for (int output = 0; output < qualities.Length; output++)
            {
                qualities[output] = Worse(own[output], Common);
            }

            return qualities;
        }
    }

    /// <summary>The worst of the outputs' qualities, with the flags that have been raised so far.</summary>
    internal Quality Quality => Worse(worstOwn, Common);

    /// <summary>What holds for all outputs.</summary>
    internal Quality Common { get; private protected set; }

    internal bool HasFlags => flagCount > 0;

    internal int MaxFlags => flags.Length;

    /// <summary>Estimates every output from one reading.</summary>
    /// <param name="inputs">The inputs in the model's order, with NaN for a missing one. Any condition columns may follow.</param>
    /// <param name="estimates">Receives one estimate for each output, in the model's order.</param>
    /// <exception cref="ArgumentException">A span's length is not the model's count of inputs or outputs.</exception>
    public Quality Estimate(ReadOnlySpan<double> inputs, Span<Estimate> estimates)
    {
        CheckLengths(inputs.Length, estimates.Length);
        ClearFlags();
        return Finish(Evaluate(inputs[..inputCount], estimates), inputs, estimates);
    }

    /// <summary>Estimates many readings that stand alone, faster than one by one. Unlike a single estimate, this may allocate.</summary>
    /// <param name="inputs">The readings, laid end to end.</param>
    /// <param name="receive">Takes each reading's result, in order.</param>
    /// <exception cref="ArgumentException">The inputs are not a whole number of readings.</exception>
    public void EstimateBatch(ReadOnlySpan<double> inputs, EstimateReceiver receive)
    {
        ArgumentNullException.ThrowIfNull(receive);
        if (inputs.Length % inputCount != 0)
        {
            throw new ArgumentException($"{inputs.Length} values are not a whole number of readings of {inputCount}.", nameof(inputs));
        }

        EstimateMany(inputs, receive);
    }

    /// <summary>What one asset must remember between readings, or null if its readings stand alone.</summary>
    internal virtual AssetMemory? CreateMemory() => null;

    /// <summary>Estimates a reading of the right length in the light of those before it.</summary>
    internal Quality Estimate(AssetMemory memory, TimeStep step, ReadOnlySpan<double> inputs, Span<Estimate> estimates)
    {
        ClearFlags();
        return Finish(Evaluate(memory, step, inputs, estimates), inputs, estimates);
    }

    /// <summary>Lets a memory keep the flags of the reading that has just entered it, and raise those that still matter.</summary>
    internal virtual void KeepFlags(AssetMemory memory, in TimeStep step)
    {
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void CheckLengths(int inputs, int estimates)
    {
        if ((inputs != inputCount && inputs != inputCount + Model.ConditionColumns.Count) || estimates != outputCount)
        {
            ThrowWrongLength(inputs, estimates);
        }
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

    /// <summary>Fills the estimates and raises flags, for a reading of the right length. Returns what holds for all outputs.</summary>
    private protected abstract Quality Evaluate(ReadOnlySpan<double> inputs, Span<Estimate> estimates);

    /// <summary>The same for an asset whose memory came from <see cref="CreateMemory"/>. It is called for bad readings too.</summary>
    private protected virtual Quality Evaluate(AssetMemory memory, TimeStep step, ReadOnlySpan<double> inputs, Span<Estimate> estimates) =>
        Evaluate(inputs, estimates);

    /// <summary>Adds a flag. Its text must have been made ahead of time.</summary>
    internal void Raise(string flag) => flags[flagCount++] = flag;

    /// <summary>Adds a flag, unless it is null or is there already, and makes every output uncertain at best.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void RaiseForAll(string? flag)
    {
        if (flag is not null)
        {
            RaiseOnce(flag);
            Common = Worse(Common, Quality.Uncertain);
        }
    }

    /// <summary>The same for one output.</summary>
    internal void RaiseFor(int output, string? flag)
    {
        if (flag is not null)
        {
            RaiseOnce(flag);
            Lower(output, Quality.Uncertain);
        }
    }

    /// <summary>The same for the outputs that cannot do without an input.</summary>
    internal void RaiseForInput(int input, string? flag)
    {
        for (int output = 0; flag is not null && output < outputCount; output++)
        {
            RaiseFor(output, Common == Quality.Bad || !Excuses(input, output) ? flag : null);
        }
    }

    /// <summary>Whether an output hardly depends on an input, and so keeps its quality despite a flag on that.</summary>
    internal virtual bool Excuses(int input, int output) => false;

    /// <summary>Takes over the flags of an estimator that is a part of this one.</summary>
    internal void RaiseAllOf(Estimator part)
    {
        ClearFlags();
        if (part.flagCount > 0)
        {
            part.Flags.CopyTo(flags);
            part.own.CopyTo(own.AsSpan());
            (flagCount, worstOwn) = (part.flagCount, part.worstOwn);
        }
    }

    /// <summary>An output's quality by the flags that do not hold for all.</summary>
    private protected Quality OwnQuality(int output) => own[output];

    /// <summary>Makes one output no better than this.</summary>
    private protected void Lower(int output, Quality quality) =>
        (own[output], worstOwn) = (Worse(own[output], quality), Worse(worstOwn, quality));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void ClearFlags()
    {
        (flagCount, Common) = (0, Quality.Good);
        if (worstOwn != Quality.Good)
        {
            Array.Clear(own);
            worstOwn = Quality.Good;
        }
    }

    /// <summary>Holds a reading's values to the conditions, blanks bad estimates, and returns the reading's quality.</summary>
    /// <param name="quality">What holds for all outputs.</param>
    /// <param name="values">A part of the reading.</param>
    /// <param name="estimates">The estimates.</param>
    /// <param name="first">Where in the reading that part starts.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Quality Finish(Quality quality, ReadOnlySpan<double> values, Span<Estimate> estimates, int first = 0)
    {
        Common = conditions is null && quality != Quality.Bad ? quality : Judge(quality, values, estimates, first);
        return Quality;
    }

    /// <summary>Holds a reading that has been estimated to the conditions on the columns that follow its inputs.</summary>
    internal Quality CheckConditions(ReadOnlySpan<double> columns, Span<Estimate> estimates) =>
        Finish(Common, columns, estimates, first: inputCount);

    private protected void RaiseOnce(string? flag)
    {
        if (flag is not null && !Flags.Contains(flag))
        {
            Raise(flag);
        }
    }

    private Quality Judge(Quality quality, ReadOnlySpan<double> values, Span<Estimate> estimates, int first)
    {
        for (int check = 0; check < conditions?.Count; check++)
        {
            if (conditions.Failure(check, values, first) is { } flag)
            {
                Raise(flag);
                quality = Quality.Bad;
            }
        }

        if (quality == Quality.Bad)
        {
            estimates.Fill(SoftSensor.Estimate.None);
        }

        return quality;
    }

    private static Quality Worse(Quality first, Quality second) => first > second ? first : second;

    private void ThrowWrongLength(int inputs, int estimates) => throw new ArgumentException(
        $"The model has {inputCount} inputs and {outputCount} outputs, but the spans hold {inputs} and {estimates}.");
}

/// <summary>Takes one reading's result. The spans are valid only during the call.</summary>
/// <param name="row">Which reading it is, counted from 0.</param>
/// <param name="quality">How far the estimates can be trusted.</param>
/// <param name="estimates">One for each output, in the model's order.</param>
/// <param name="flags">Why the quality is not good.</param>
public delegate void EstimateReceiver(int row, Quality quality, ReadOnlySpan<Estimate> estimates, ReadOnlySpan<string> flags);
