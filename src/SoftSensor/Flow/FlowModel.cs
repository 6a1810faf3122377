using System.Text.Json;

namespace SoftSensor.Flow;

/// <summary>A flow meter: it takes the probes' speeds in m/s, and gives the flow in m³/s. <c>softsensor flow build</c> makes one.</summary>
public sealed class FlowModel : SensorModel
{
    internal const string KindName = "flow";
    internal const int FewestProbes = 4;
    internal const int MostProbes = 64;

    private readonly string[] missingFlags;
    private readonly string[] suspectFlags;

    internal FlowModel(ModelHeader header, Pipe pipe, ProbeNoise noise, FlowWeights weights)
        : base(header)
    {
        (Pipe, Noise, Weights) = (pipe, noise, weights);
        Probes = [.. header.Inputs.Zip(weights.Points, (input, point) => new Probe(input.Name, point.R, point.Angle))];
        Tables = new FlowTables(pipe, noise, weights);
        missingFlags = [.. Probes.Select(probe => FlowFlags.Missing + probe.Name)];
        suspectFlags = [.. Probes.Select(probe => FlowFlags.Suspect + probe.Name)];
    }

    /// <summary>The probes, in the order of the inputs.</summary>
    public IReadOnlyList<Probe> Probes { get; }

    internal static Quantity Output { get; } = new("flow", "m³/s");

    internal Pipe Pipe { get; }

    internal ProbeNoise Noise { get; }

    internal FlowWeights Weights { get; }

    internal FlowTables Tables { get; }

    internal override string Kind => KindName;

    /// <inheritdoc/>
    public override Estimator CreateEstimator() => new FlowEstimator(this);

    /// <summary>Reconstructs the speed over the whole section from one reading. Unlike an estimator, this allocates.</summary>
    /// <param name="speeds">The probes' speeds in m/s. A missing one is NaN.</param>
    /// <exception cref="ArgumentException">There is not one speed for each probe.</exception>
    public FlowProfile Reconstruct(ReadOnlySpan<double> speeds) => new(this, speeds.ToArray());

    internal static ModelHeader HeaderFor(IEnumerable<Probe> probes, IEnumerable<KeyValuePair<string, string>> provenance) =>
        new(probes.Select(probe => new Quantity(probe.Name, "m/s")), [Output], provenance);

    internal string FlagFor(int probe, ProbeState state) => state == ProbeState.Missing ? missingFlags[probe] : suspectFlags[probe];

    internal double[] DevelopedReading(double reynolds)
    {
        RadialProfile profile = DevelopedFlow.At(reynolds, Pipe.RelativeRoughness).Profile;
        return [.. Probes.Select(probe => Pipe.BulkSpeedAt(reynolds) * profile.At(probe.R))];
    }

    internal override double[] TypicalReading() => Array.ConvertAll(DevelopedReading(Pipe.ReynoldsAt(2)), speed => Math.Round(speed, 3));

    internal override void WriteParameters(Utf8JsonWriter writer) => FlowModelFile.Write(writer, this);
}
