using System.Text.Json;
using SoftSensor.Cli.Terminal;
using SoftSensor.Flow;
using SoftSensor.Mqtt.Assets;
using SoftSensor.Mqtt.Serving.Recent;
using SoftSensor.Storage;

namespace SoftSensor.Cli.Live;

/// <summary>The chosen asset for the live page: its latest estimate, its recent past, and a pipe's section.</summary>
internal static class AssetJson
{
    private const int Rings = 41, Angles = 36;

    public static void WriteLatest(Utf8JsonWriter writer, AssetSnapshot asset, Limits limits)
    {
        writer.WriteNumber("count", asset.Count);
        writer.WriteTexts("flags", asset.Flags);
        writer.WriteFigures("inputs", asset.Inputs);
        writer.WriteEstimates("estimates", asset.Estimates);
        writer.WriteTexts("qualities", asset.Qualities.Select(quality => quality.Name()));
        writer.WriteTexts("limits", asset.Estimates.Select((estimate, output) => limits.Judge(output, estimate).Name() ?? ""));
        writer.WriteFigures("corrections", asset.Corrections);
        writer.WriteEstimates("totals", asset.Totals);
        writer.WriteNumber("uncountedSeconds", asset.UncountedSeconds);
        if (asset.Model is FlowModel meter)
        {
            WriteSection(writer, asset, meter);
        }
    }

    /// <summary>Of the points it writes only those that end at <paramref name="since"/> or later, since the page has the rest.</summary>
    public static void WritePast(Utf8JsonWriter writer, Trace? trace, double since)
    {
        (TracePoint[] points, TraceCell[] cells) = trace?.Read(since) ?? ([], []);
        WriteRows(writer, "points", points, point => [point.Start, point.End, point.OwnSeconds, point.FollowsGap ? 1 : 0]);
        WriteRows(writer, "cells", cells, cell => [cell.Mean, cell.Low, cell.High, cell.Worst]);
        WriteRows(writer, "periods", trace?.Periods ?? [], one =>
            [one.Output, one.Start, one.Reported, (int)one.Limit, one.Available, one.Mean.Value, one.Mean.Low, one.Mean.High]);
        writer.WriteObjects("references", trace?.References ?? [], mark =>
        {
            (int output, ReferenceVerdict verdict, double measured, Estimate expected) = mark.Outcome;
            writer.WriteFigures("figures", [output, mark.OwnSeconds, mark.Arrived, measured, expected.Value]);
            writer.WriteTexts("words", [verdict.Name(), mark.Why ?? ""]);
        });
    }

    private static void WriteSection(Utf8JsonWriter writer, AssetSnapshot asset, FlowModel meter)
    {
        // The estimate's own flags decide, since one reading cannot show what the asset's history does.
        bool[] isLeftOut = [.. meter.Probes.Select(probe =>
            asset.Flags.Contains(QualityFlags.ProbeMissing + probe.Name) || asset.Flags.Contains(QualityFlags.ProbeSuspect + probe.Name))];
        double[] inputs = [.. asset.Inputs.Select((value, input) => isLeftOut.ElementAtOrDefault(input) ? double.NaN : value)];
        double[] radii = [.. Enumerable.Range(0, Rings).Select(ring => ring / (Rings - 1.0))];
        FlowProfile? profile = asset.Qualities[0] == Quality.Bad ? null : meter.Reconstruct(inputs);
        WriteRows(writer, "speeds", profile is { Quality: not Quality.Bad } ? profile.OnGrid(radii, Angles).Chunk(Angles) : [], row => row);
        WriteRows(writer, "probes", meter.Probes.Index(), probe => [probe.Item.R, probe.Item.Angle, isLeftOut[probe.Index] ? 0 : 1]);
    }

    private static void WriteRows<T>(Utf8JsonWriter writer, string name, IEnumerable<T> items, Func<T, double[]> figuresOf)
    {
        writer.WriteStartArray(name);
        items.ToList().ForEach(item => writer.WriteFigures(figuresOf(item)));
        writer.WriteEndArray();
    }
}
