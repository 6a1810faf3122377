using System.Globalization;
using System.Text.Json;
using SoftSensor.Calibration.Behaviour;
using SoftSensor.Calibration.Reports;
using SoftSensor.Cli.Terminal;
using SoftSensor.Storage;

namespace SoftSensor.Cli.Exploring;

/// <summary>What the page of <c>explore</c> shows, as JSON. Every number comes from the model's real estimator.</summary>
internal sealed class ModelView(SensorModel model, string name)
{
    // Every answer carries this, so that a page can tell when another start of the tool has taken over its port.
    private readonly Guid start = Guid.NewGuid();
    private readonly InputSpan[] spans = InputSpan.Of(model);
    private readonly Estimator estimator = model.CreateEstimator();
    private readonly Lock gate = new();

    /// <summary>Made once, because an open page asks for it every second.</summary>
    public byte[] Description => field ??= JsonText.Object(writer =>
    {
        double[][] relevance = InputEffects.Relevance(model);
        writer.WriteString("start", start);
        writer.WriteString("name", name);
        writer.WriteBoolean("hasMemory", model.HasMemory);
        writer.WriteTexts("conditions", model.Conditions.Select(condition => condition.ToString()));
        writer.WriteObjects("inputs", spans.Zip(model.TypicalReading()).Index(), input =>
        {
            writer.WriteQuantity(input.Item.First.Quantity);
            writer.WriteNumber("least", input.Item.First.Least);
            writer.WriteNumber("greatest", input.Item.First.Greatest);
            writer.WriteBoolean("hasRange", input.Item.First.IsKnown);
            writer.WriteNumber("typical", input.Item.Second);
            writer.WriteNumber("relevance", relevance[0][input.Index]);
        });
        writer.WriteObjects("outputs", model.Outputs, writer.WriteQuantity);
    });

    /// <summary>The estimates at a point, the curves through it, and a map of one output; or null if the query is not understood.</summary>
    public byte[]? At(string? point, string? across, string? up, string? output)
    {
        double[] reading = [.. (point ?? "").Split(',')
            .Select(text => double.TryParse(text, CultureInfo.InvariantCulture, out double value) ? value : double.NaN)];
        if (reading.Length != spans.Length || Index(across, spans.Length) is not { } first || Index(up, spans.Length) is not { } second
            || Index(output, model.Outputs.Count) is not { } mapped)
        {
            return null;
        }

        lock (gate)
        {
            return JsonText.Object(writer =>
            {
                writer.WriteString("start", start);
                WriteOutputs(writer, reading);
                WriteFlags(writer, estimator.Flags.ToArray());
                writer.WriteObjects("curves", Enumerable.Range(0, spans.Length), input =>
                    writer.WriteObjects("points", Sweep(reading, input), moved =>
                    {
                        writer.WriteNumber("x", moved[input]);
                        writer.WriteBoolean("good", WriteOutputs(writer, moved) == Quality.Good);
                    }));
                writer.WriteObjects("map", first == second ? [] : Sweep(reading, second), row => WriteMapRow(writer, row, first, mapped));
            });
        }
    }

    private static int? Index(string? text, int count) =>
        int.TryParse(text, CultureInfo.InvariantCulture, out int index) && index >= 0 && index < count ? index : null;

    /// <summary>Flags that differ only in the input that they name share one explanation.</summary>
    private static void WriteFlags(Utf8JsonWriter writer, string[] flags)
    {
        writer.WriteTexts("flags", flags);
        writer.WriteObjects("advice", flags.GroupBy(flag => FlagGuide.For(flag)), alike =>
        {
            writer.WriteTexts("flags", alike);
            writer.WriteString("cause", alike.Key?.Cause);
            writer.WriteString("remedy", alike.Key?.Remedy);
        });
    }

    /// <summary>The readings as one input crosses its range, which is widened to reach a value that was typed beyond it.</summary>
    private IEnumerable<double[]> Sweep(double[] reading, int input)
    {
        (InputSpan span, double value) = (spans[input], reading[input]);
        InputSpan swept = span.IsText || !double.IsFinite(value)
            ? span
            : span with { Least = Math.Min(span.Least, value), Greatest = Math.Max(span.Greatest, value) };
        return InputEffects.Sweep(reading, input, swept);
    }

    private Quality WriteOutputs(Utf8JsonWriter writer, double[] reading)
    {
        var estimates = new Estimate[model.Outputs.Count];
        Quality worst = estimator.Estimate(reading, estimates);
        writer.WriteString("quality", worst.Name());
        writer.WriteTexts("qualities", estimator.Qualities.ToArray().Select(quality => quality.Name()));
        writer.WriteEstimates("estimates", estimates);
        return worst;
    }

    private void WriteMapRow(Utf8JsonWriter writer, double[] reading, int across, int output)
    {
        var estimates = new Estimate[model.Outputs.Count];
        (double Value, double Good)[] cells = [.. Sweep(reading, across).Select(moved =>
        {
            estimator.Estimate(moved, estimates);
            return (estimates[output].Value, estimator.Qualities[output] == Quality.Good ? 1.0 : 0);
        })];
        writer.WriteFigures("values", [.. cells.Select(cell => cell.Value)]);
        writer.WriteFigures("good", [.. cells.Select(cell => cell.Good)]);
    }
}
