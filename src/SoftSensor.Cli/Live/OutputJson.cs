using System.Text.Json;
using SoftSensor.Cli.Terminal;
using SoftSensor.Mqtt.Assets;
using SoftSensor.Mqtt.Serving.Recent;
using SoftSensor.Storage;

namespace SoftSensor.Cli.Live;

/// <summary>An asset's outputs for the live page: how each stands, and its recent past. Times are in seconds since 1970.</summary>
internal static class OutputJson
{
    public static void Describe(Utf8JsonWriter writer, Quantity output, SensorOptions options)
    {
        writer.WriteQuantity(output);
        writer.WriteFigure("periodSeconds", options.PeriodSeconds ?? double.NaN);
        writer.WriteObjects("limits", options.Limits.Where(one => one.Column.Equals(output.Name, StringComparison.OrdinalIgnoreCase)), limit =>
        {
            writer.WriteString("comparison", $"{limit.Comparison}");
            writer.WriteFigures("ends", limit.Comparison == Comparison.Between ? [limit.Value, limit.High] : [limit.Value]);
        });
    }

    /// <summary>Of the past it writes only what ends at <paramref name="since"/> or later, since the page has the rest.</summary>
    public static void Write(Utf8JsonWriter writer, AssetSnapshot asset, Trace? trace, Limits limits, double since)
    {
        (TracePoint[] points, TraceCell[] cells) = trace?.Read(since) ?? ([], []);
        WriteRows(writer, "points", points.Select(point => (double[])[Math.Round(point.Start, 3), Math.Round(point.End, 3), point.FollowsGap ? 1 : 0]));
        writer.WriteObjects("outputs", Enumerable.Range(0, asset.Estimates.Length), output =>
        {
            WriteEstimate(writer, asset.Estimates[output], limits, output);
            writer.WriteString("quality", asset.Qualities[output].Name());
            writer.WriteFigure("correction", output < asset.Corrections.Length ? asset.Corrections[output] : double.NaN);
            writer.WriteEstimates("totals", asset.Totals.Skip(output).Take(1));
            WriteRows(writer, "cells", cells.Where((_, at) => at % asset.Estimates.Length == output)
                .Select(cell => (double[])[cell.Mean, cell.Low, cell.High, cell.Worst]));
            writer.WriteObjects("references", trace?.References.Where(mark => mark.Output == output) ?? [], mark =>
            {
                writer.WriteFigures("figures", [mark.Seconds, mark.Measured, mark.Expected]);
                writer.WriteString("verdict", mark.Verdict.Name());
                writer.WriteString("why", mark.Why);
            });
            writer.WriteObjects("periods", trace?.Periods.Where(mark => mark.Output == output) ?? [], mark =>
            {
                writer.WriteFigures("figures", [mark.OwnStart, mark.From, mark.To, mark.Available, mark.Good]);
                WriteEstimate(writer, mark.Mean, limits, output);
            });
        });
    }

    public static void WriteRows(Utf8JsonWriter writer, string name, IEnumerable<double[]> rows)
    {
        writer.WriteStartArray(name);
        rows.ToList().ForEach(row => writer.WriteFigures(row));
        writer.WriteEndArray();
    }

    private static void WriteEstimate(Utf8JsonWriter writer, Estimate estimate, Limits limits, int output)
    {
        writer.WriteFigures("estimate", [estimate.Value, estimate.Low, estimate.High]);
        writer.WriteString("limit", limits.Judge(output, estimate).Name());
    }
}
