using System.Text.Json;
using SoftSensor.Storage;

namespace SoftSensor.Flow;

/// <summary>The parameters of a flow model in its file.</summary>
internal static class FlowModelFile
{
    public static void Write(Utf8JsonWriter writer, FlowModel model)
    {
        FlowWeights weights = model.Weights;
        writer.WriteStartObject();
        writer.WriteNumber("diameter", model.Pipe.Diameter);
        writer.WriteNumber("kinematicViscosity", model.Pipe.KinematicViscosity);
        writer.WriteNumber("roughness", model.Pipe.Roughness);
        writer.WriteNumber("probeNoise", model.Noise.Relative);
        writer.WriteNumber("probeNoiseFloor", model.Noise.Floor);
        writer.WriteNumbers("r", [.. model.Probes.Select(probe => probe.R)]);
        writer.WriteNumbers("angle", [.. model.Probes.Select(probe => probe.Angle)]);
        writer.WriteNumbers("precision", weights.Precision);
        writer.WriteNumber("freedom", weights.Freedom);
        writer.WriteNumbers("moments", [.. weights.Moments.SelectMany(moment => moment)]);
        writer.WriteNumber("suspectThreshold", weights.SuspectThreshold);
        WriteRegime(writer, "laminar", weights.Laminar);
        WriteRegime(writer, "turbulent", weights.Turbulent);
        writer.WriteStartArray("nodes");
        foreach ((int index, WeightNode node) in weights.Nodes.Index())
        {
            writer.WriteStartObject();
            writer.WriteNumber("reynolds", ReynoldsGrid.At(index));
            writer.WriteNumbers("profile", node.Profile);
            writer.WriteNumbers("weights", node.Weights);
            writer.WriteNumber("profileError", node.ProfileError);
            writer.WriteEndObject();
        }

        writer.WriteEndArray();
        writer.WriteEndObject();
    }

    public static FlowModel Read(ModelHeader header, JsonElement stored)
    {
        int count = header.Inputs.Count;
        Require(count is >= FlowModel.FewestProbes and <= FlowModel.MostProbes && header.Outputs.Count == 1, "it does not have the inputs and output of a flow meter");
        var pipe = new Pipe(Number(stored, "diameter"), Number(stored, "kinematicViscosity"), Number(stored, "roughness"));
        Require(pipe is { Diameter: > 0, KinematicViscosity: > 0, Roughness: >= 0 }, "its pipe is impossible");
        SectionPoint[] points = [.. stored.Field("r").AsNumbers(count).Zip(stored.Field("angle").AsNumbers(count), (r, angle) => new SectionPoint(r, angle))];
        Require(points.All(point => point.R is >= 0 and < 1), "a probe lies outside the pipe");
        var weights = new FlowWeights(
            points,
            [.. stored.Field("nodes").AsItems(ReynoldsGrid.Count).Select((node, index) => ReadNode(node, index, count))],
            stored.Field("precision").AsNumbers(count * count),
            stored.Field("freedom").AsInteger(1, count),
            [.. stored.Field("moments").AsNumbers(FlowWeights.MomentCount * count).Chunk(count)])
        {
            Laminar = ReadRegime(stored.Field("laminar")),
            Turbulent = ReadRegime(stored.Field("turbulent")),
            SuspectThreshold = Number(stored, "suspectThreshold"),
        };
        return new FlowModel(header, pipe, new ProbeNoise(Number(stored, "probeNoise"), Number(stored, "probeNoiseFloor")), weights);
    }

    private static WeightNode ReadNode(JsonElement node, int index, int count)
    {
        double[] profile = node.Field("profile").AsNumbers(count);
        Require(Number(node, "reynolds") == ReynoldsGrid.At(index) && profile.All(speed => speed > 0), "its table of weights is impossible");
        return new WeightNode(profile, node.Field("weights").AsNumbers(count), Number(node, "profileError"));
    }

    private static void WriteRegime(Utf8JsonWriter writer, string name, Regime regime)
    {
        ShapeCorrection correction = regime.Correction;
        writer.WriteStartObject(name);
        writer.WriteNumbers("correction", [correction.Plain, correction.ByTilt, correction.ByFlatness, correction.ByWaviness]);
        writer.WriteNumber("correctionLimit", correction.Limit);
        writer.WriteNumbers("variance", [regime.UnseenVariance, regime.VariancePerFlatnessSquared, regime.VariancePerMisfit]);
        writer.WriteNumber("lowest", regime.Lowest);
        writer.WriteNumber("highest", regime.Highest);
        writer.WriteNumber("misfitLimit", regime.MisfitLimit);
        writer.WriteNumber("misfitPerDistortion", regime.MisfitPerDistortion);
        writer.WriteEndObject();
    }

    private static Regime ReadRegime(JsonElement stored)
    {
        double[] terms = stored.Field("correction").AsNumbers(4), variance = stored.Field("variance").AsNumbers(3);
        Require(variance.All(part => part >= 0), "it has a negative variance");
        return new Regime
        {
            Correction = new ShapeCorrection(terms[0], terms[1], terms[2], terms[3], Number(stored, "correctionLimit")),
            UnseenVariance = variance[0],
            VariancePerFlatnessSquared = variance[1],
            VariancePerMisfit = variance[2],
            Lowest = Number(stored, "lowest"),
            Highest = Number(stored, "highest"),
            MisfitLimit = Number(stored, "misfitLimit"),
            MisfitPerDistortion = Number(stored, "misfitPerDistortion"),
        };
    }

    private static double Number(JsonElement owner, string name) => owner.Field(name).AsNumber();

    private static void Require(bool condition, string damage)
    {
        if (!condition)
        {
            throw new InvalidDataException(damage);
        }
    }
}
