using System.Text.Json;
using SoftSensor.Storage;

namespace SoftSensor.Cli.Terminal;

internal static class JsonText
{
    /// <summary>The UTF-8 of one compact JSON object.</summary>
    public static byte[] Object(Action<Utf8JsonWriter> writeFields)
    {
        using var buffer = new MemoryStream();
        using (var writer = new Utf8JsonWriter(buffer))
        {
            writer.WriteStartObject();
            writeFields(writer);
            writer.WriteEndObject();
        }

        return buffer.ToArray();
    }

    /// <summary>Writes a quantity's name, unit and any levels into the object that is open.</summary>
    public static void WriteQuantity(this Utf8JsonWriter writer, Quantity quantity)
    {
        writer.WriteString("name", quantity.Name);
        writer.WriteString("unit", quantity.Unit);
        if (quantity.Levels is { } levels)
        {
            writer.WriteTexts("levels", levels);
        }
    }

    /// <summary>Writes an array, with null for each figure that does not exist.</summary>
    public static void WriteFigures(this Utf8JsonWriter writer, params ReadOnlySpan<double> figures)
    {
        writer.WriteStartArray();
        foreach (double figure in figures)
        {
            if (double.IsFinite(figure))
            {
                writer.WriteNumberValue(figure);
            }
            else
            {
                writer.WriteNullValue();
            }
        }

        writer.WriteEndArray();
    }

    public static void WriteFigures(this Utf8JsonWriter writer, string name, ReadOnlySpan<double> figures)
    {
        writer.WritePropertyName(name);
        writer.WriteFigures(figures);
    }

    /// <summary>Writes each estimate as its value, low and high.</summary>
    public static void WriteEstimates(this Utf8JsonWriter writer, string name, IEnumerable<Estimate> estimates)
    {
        writer.WriteStartArray(name);
        foreach (Estimate estimate in estimates)
        {
            writer.WriteFigures(estimate.Value, estimate.Low, estimate.High);
        }

        writer.WriteEndArray();
    }
}
