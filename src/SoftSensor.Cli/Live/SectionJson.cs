using System.Text.Json;
using SoftSensor.Flow;
using SoftSensor.Mqtt.Assets;
using SoftSensor.Storage;

namespace SoftSensor.Cli.Live;

/// <summary>A pipe's reconstructed section, for the live page.</summary>
internal static class SectionJson
{
    private const int Rings = 41;
    private const int Angles = 36;

    /// <summary>Writes nothing unless the model is a meter, and no speeds if it has no estimate.</summary>
    public static void Write(Utf8JsonWriter writer, AssetSnapshot asset)
    {
        if (asset.Model is not FlowModel meter)
        {
            return;
        }

        // The estimate's own flags decide, since one reading cannot show what the asset's history does.
        bool[] isLeftOut = [.. meter.Probes.Select(probe =>
            asset.Flags.Contains(QualityFlags.ProbeMissing + probe.Name) || asset.Flags.Contains(QualityFlags.ProbeSuspect + probe.Name))];
        double[] inputs = [.. asset.Inputs.Select((value, input) => isLeftOut.ElementAtOrDefault(input) ? double.NaN : value)];
        double[] radii = [.. Enumerable.Range(0, Rings).Select(ring => ring / (Rings - 1.0))];
        OutputJson.WriteRows(writer, "speeds", asset.Qualities[0] != Quality.Bad && meter.Reconstruct(inputs) is { Quality: not Quality.Bad } profile
            ? profile.OnGrid(radii, Angles).Chunk(Angles)
            : []);
        writer.WriteObjects("probes", meter.Probes.Index(), probe =>
        {
            writer.WriteString("name", probe.Item.Name);
            writer.WriteNumber("r", probe.Item.R);
            writer.WriteNumber("angle", probe.Item.Angle);
            writer.WriteBoolean("used", !isLeftOut[probe.Index]);
        });
    }
}
