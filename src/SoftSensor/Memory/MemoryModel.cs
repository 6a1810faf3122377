using System.Text.Json;
using SoftSensor.Memory.Lags;
using SoftSensor.Regression;

namespace SoftSensor.Memory;

/// <summary>Measured values of an output, beside their estimates by models that never saw them.</summary>
internal sealed record Excerpt(double[] Seconds, double[] Measured, double[] Estimated);

/// <summary>One output of a <see cref="MemoryModel"/>.</summary>
/// <param name="Scaling">Takes it to the standardised scale.</param>
/// <param name="Blend">Its members.</param>
/// <param name="Error">Gives its interval.</param>
/// <param name="WarmUp">Widens that after a start or a gap.</param>
internal sealed record MemoryOutput(Scaling Scaling, Blend Blend, ErrorModel Error, WarmUp WarmUp)
{
    /// <summary>A short stretch of the log, for people to see how well the model follows it.</summary>
    public Excerpt? Excerpt { get; init; }

    /// <summary>The histories that it knows. Files of format 2 do not say.</summary>
    public StateDomain? Domain { get; init; }

    /// <summary>Takes a standardised value back to the output's unit, with its interval.</summary>
    /// <param name="value">The estimate.</param>
    /// <param name="own">The half-width that <see cref="Error"/> gives.</param>
    /// <param name="further">The square of what all other doubts add to that.</param>
    /// <param name="isNonNegative">Whether the output is cut off at zero.</param>
    public Estimate Estimate(double value, double own, double further, bool isNonNegative)
    {
        double least = isNonNegative ? 0 : double.NegativeInfinity, restored = Math.Max(least, Scaling.Restore(value));
        (double below, double above) = Blend.Range.Reaches(value, own);
        return new Estimate(restored, Math.Max(least, restored - Reach(below)), restored + Reach(above));

        double Reach(double side) => Scaling.Scale * Math.Sqrt((side * side) + further);
    }
}

/// <summary>A model fitted to a log, whose outputs depend on the inputs' past.</summary>
/// <param name="present">Checks the present inputs, and kriges the outputs that have little lag.</param>
/// <param name="stepSeconds">The log's usual step, in which the lags are counted.</param>
/// <param name="chain">The inputs' lags.</param>
/// <param name="outputs">The outputs.</param>
internal sealed class MemoryModel(RegressionModel present, double stepSeconds, LagChain chain, MemoryOutput[] outputs)
    : SensorModel(present.Header)
{
    public const string KindName = "memory";

    public RegressionModel Present => present;

    public LagChain Chain => chain;

    public IReadOnlyList<MemoryOutput> Responses => outputs;

    /// <summary>What each input is worth. Files of format 2 do not say, so there every input counts.</summary>
    public InputUse[]? Uses { get; init; }

    /// <summary>Every output's members, one output after another.</summary>
    public Part[] Parts { get; } = [.. outputs.SelectMany(output => output.Blend.Parts)];

    /// <summary>About how many steps back it remembers.</summary>
    public double Reach => chain.Lengths.Sum() + outputs.Max(output => output.Blend.Reach);

    /// <summary>The flags that last as long as their readings matter in the memory, each with its place there.</summary>
    public Dictionary<string, int> LastingFlagPlaces { get; } = LastingFlags.Places(present.Inputs);

    public override bool HasMemory => true;

    internal override double StepSeconds => stepSeconds;

    internal override string Kind => KindName;

    internal override CalibrationSpread Spread =>
        present.Spread with { Outputs = [.. outputs.Select(output => output.Scaling.Spread)] };

    public override Estimator CreateEstimator() => CreateEstimator(new SensorOptions());

    public MemoryRunner CreateRunner() => new(chain, Parts);

    internal override Estimator CreateEstimator(SensorOptions options) =>
        new MemoryEstimator(this, (RegressionEstimator)present.CreateEstimator(options), options.StrictInputs);

    internal override bool IsNonNegative(int output) => present.IsNonNegative(output);

    internal override double[] TypicalReading() => present.TypicalReading();

    internal override void WriteParameters(Utf8JsonWriter writer) => MemoryModelFile.Write(this, writer);
}
