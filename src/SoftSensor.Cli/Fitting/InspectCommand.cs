using System.CommandLine;
using System.Text.Json;
using SoftSensor.Calibration.Behaviour;
using SoftSensor.Cli.Terminal;
using SoftSensor.Memory;
using SoftSensor.Storage;

namespace SoftSensor.Cli.Fitting;

internal sealed class InspectCommand : Command
{
    private const string Bars = "▁▂▃▄▅▆▇█";
    private const int BarCount = 60;

    private readonly Argument<string> modelPath = CommonOptions.Model();
    private readonly Option<bool> json = CommonOptions.Json();
    private readonly Option<string> report = CommonOptions.Report();
    private readonly OutputGuard guard;

    public InspectCommand()
        : base("inspect", "Show a model's inputs and outputs, how it was fitted, and how each input affects the outputs.")
    {
        Add(modelPath);
        Add(json);
        Add(report);
        guard = new OutputGuard(this);
        this.WithExamples("softsensor inspect engine.json", "softsensor inspect transient.json --report model.html");
        SetAction(Run);
    }

    private static void WriteText(TextWriter output, Findings found)
    {
        (SensorModel model, InputSpan[] spans, double[][] relevance, _) = found;
        double[] typical = model.TypicalReading();
        string[] Range(int input) => spans is [] ? [Figures.Round(typical[input])]
            : !spans[input].IsKnown ? ["-", "-", "-"]
            : [.. new[] { typical[input], spans[input].Least, spans[input].Greatest }.Select(spans[input].Describe)];
        output.WriteTable(
            [
                "input",
                "typical",
                .. spans is [] ? (string[])[] : ["least", "greatest"],
                .. model.Outputs.Take(relevance.Length).Select(on => $"on {on.Name}"),
            ],
            model.Inputs.Select(
                (input, at) => (string[])[input.Label(), .. Range(at), .. relevance.Select(shares => Figures.Percent(shares[at]))]));
        output.WriteLine(relevance.Length > 0 ? "Percentages are each input's share of the influence on an output.\n" : "");
        foreach (Quantity input in model.Inputs.Where(input => input.Levels is not null))
        {
            output.WriteLine($"{input.Name} is one of: {string.Join(", ", input.Levels!)}.".Printable() + "\n");
        }

        output.WriteTable(
            ["output", "sign"],
            model.Outputs.Select((quantity, at) => new[] { quantity.Label(), model.IsNonNegative(at) ? "never negative" : "any" }));
        output.WriteLine();
        if (model.Fitted is MemoryModel memory)
        {
            WriteMemory(output, memory, found.Responses);
        }

        IEnumerable<string[]> made = model.Provenance.Select(line => new[] { line.Key, line.Value });
        output.WriteTable(["kind", model.Kind], [["fingerprint", model.ShortFingerprint], .. made]);
    }

    private static void WriteMemory(TextWriter output, MemoryModel model, StepResponse[][] responses)
    {
        output.WriteLine("The response to a step of each input, from the typical reading:");
        output.WriteTable(ModelCharts.ResponseHeader, model.Outputs.SelectMany((quantity, at) =>
            model.Inputs.Zip(responses, (input, steps) => ModelCharts.ResponseRow(quantity, input, steps[at]))));
        foreach ((Quantity quantity, Excerpt? excerpt) in model.Outputs.Zip(
            model.Responses, (quantity, response) => (quantity, response.Excerpt)))
        {
            if (excerpt is not null)
            {
                double[] all = [.. excerpt.Measured, .. excerpt.Estimated];
                string range = $"from {Figures.Round(all.Min(), 3)} to {Figures.Round(all.Max(), 3)}";
                output.WriteLine($"\n{quantity.Label().Printable()} over {Figures.Round(excerpt.Seconds[^1], 3)} s held out, {range}:");
                output.WriteLine($"  measured   {Sketch(excerpt.Measured, all.Min(), all.Max())}");
                output.WriteLine($"  estimated  {Sketch(excerpt.Estimated, all.Min(), all.Max())}");
            }
        }

        output.WriteLine();
    }

    private static string Sketch(double[] values, double least, double greatest) => string.Concat(values
        .Chunk((values.Length + BarCount - 1) / BarCount)
        .Select(part => Bars[Math.Clamp((int)((part.Average() - least) / (greatest - least) * Bars.Length), 0, Bars.Length - 1)]));

    private static void WriteJson(Utf8JsonWriter writer, Findings found)
    {
        (SensorModel model, InputSpan[] spans, double[][] relevance, StepResponse[][] responses) = found;
        double[] typical = model.TypicalReading();
        writer.WriteString("kind", model.Kind);
        writer.WriteString("fingerprint", model.ShortFingerprint);
        WriteQuantities(writer, "inputs", model.Inputs, input =>
        {
            writer.WriteFigure("typical", typical[input]);
            if (spans is not [] && spans[input].IsKnown)
            {
                writer.WriteFigure("least", spans[input].Least);
                writer.WriteFigure("greatest", spans[input].Greatest);
            }
        });
        WriteQuantities(writer, "outputs", model.Outputs, output =>
        {
            writer.WriteBoolean("nonNegative", model.IsNonNegative(output));
            if (relevance is not [])
            {
                WriteMap(
                    writer,
                    "relevance",
                    model.Inputs.Zip(relevance[output], (input, share) => KeyValuePair.Create(input.Name, share)),
                    writer.WriteFigure);
            }

            if (responses is not [] && output < model.Fitted.Outputs.Count)
            {
                writer.WriteObjects(
                    "stepResponses", model.Fitted.Inputs.Zip(responses), step => WriteResponse(writer, step.First, step.Second[output]));
            }
        });
        writer.WriteTexts("formulas", model.Formulas);
        WriteMap(writer, "provenance", model.Provenance, writer.WriteString);
    }

    private static void WriteResponse(Utf8JsonWriter writer, Quantity input, StepResponse response)
    {
        writer.WriteString("input", input.Name);
        writer.WriteFigure("step", response.Size);
        writer.WriteFigure("change", response.Final);
        writer.WriteFigure("delaySeconds", response.DelaySeconds);
        writer.WriteFigure("settlingSeconds", response.SettlingSeconds);
    }

    private static void WriteQuantities(Utf8JsonWriter writer, string name, IReadOnlyList<Quantity> quantities, Action<int> writeMore) =>
        writer.WriteObjects(name, quantities.Index(), quantity =>
        {
            writer.WriteQuantity(quantity.Item);
            writeMore(quantity.Index);
        });

    private static void WriteMap<T>(
        Utf8JsonWriter writer, string name, IEnumerable<KeyValuePair<string, T>> entries, Action<string, T> write) =>
        writer.WriteObject(name, () => entries.ToList().ForEach(entry => write(entry.Key, entry.Value)));

    private void Run(ParseResult parsed)
    {
        string path = parsed.GetRequiredValue(modelPath);
        guard.Check(parsed, [path], (parsed.GetValue(report), FileKind.Report));
        SensorModel model = SensorModel.Load(path);
        parsed.Save(report, reportPath => new ModelCharts(model.Fitted).Page(Path.GetFileName(path)).Save(reportPath));
        StepResponse[][] responses = model.Fitted is MemoryModel memory ? StepResponse.Of(memory) : [];
        Findings found = InputSpan.TableOf(model) is null ? new(model, [], [], [])
            : new(model, InputSpan.Of(model), InputEffects.Relevance(model), responses);
        parsed.Print(json, writer => WriteJson(writer, found), output => WriteText(output, found));
    }

    /// <summary>What is known of a model. Each list is empty for a kind of model that has no such thing.</summary>
    private sealed record Findings(SensorModel Model, InputSpan[] Spans, double[][] Relevance, StepResponse[][] Responses);
}
