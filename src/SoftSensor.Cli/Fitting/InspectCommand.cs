using System.CommandLine;
using System.Text.Json;
using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Reports;
using SoftSensor.Cli.Terminal;
using SoftSensor.Regression;
using SoftSensor.Storage;

namespace SoftSensor.Cli.Fitting;

internal sealed class InspectCommand : Command
{
    private readonly Argument<string> modelPath = CommonOptions.Model();
    private readonly Option<bool> json = CommonOptions.Json();

    public InspectCommand()
        : base("inspect", "Show what a model expects, how it was made and which inputs matter.")
    {
        Add(modelPath);
        Add(json);
        this.WithExamples("softsensor inspect engine.json");
        SetAction(Run);
    }

    private static void WriteText(TextWriter output, SensorModel model, double[][] relevance)
    {
        IReadOnlyList<InputColumn>? columns = (model as RegressionModel)?.Columns;
        double[] typical = model.TypicalReading();
        output.WriteTable(
            ["input", "typical", .. columns is null ? (string[])[] : ["least", "greatest"], .. model.Outputs.Take(relevance.Length).Select(quantity => $"on {quantity.Name}")],
            model.Inputs.Select((input, index) => (string[])
            [
                input.Label(),
                Figures.Round(typical[index]),
                .. columns is null ? (string[])[] : [Figures.Round(columns[index].Least), Figures.Round(columns[index].Greatest)],
                .. relevance.Select(shares => Figures.Percent(shares[index])),
            ]));
        output.WriteLine(relevance.Length > 0 ? "Percentages are each input's share of the influence on an output.\n" : "");
        output.WriteTable(["output", "sign"], model.Outputs.Select((quantity, index) => new[] { quantity.Label(), model.IsNonNegative(index) ? "never negative" : "any" }));
        output.WriteLine();
        output.WriteTable(["kind", model.Kind], model.Provenance.Select(line => new[] { line.Key, line.Value }));
    }

    private static void WriteJson(Utf8JsonWriter writer, SensorModel model, double[][] relevance)
    {
        double[] typical = model.TypicalReading();
        writer.WriteStartObject();
        writer.WriteString("kind", model.Kind);
        WriteQuantities(writer, "inputs", model.Inputs, input =>
        {
            writer.WriteFigure("typical", typical[input]);
            if (model is RegressionModel regression)
            {
                writer.WriteFigure("least", regression.Columns[input].Least);
                writer.WriteFigure("greatest", regression.Columns[input].Greatest);
            }
        });
        WriteQuantities(writer, "outputs", model.Outputs, output =>
        {
            writer.WriteBoolean("nonNegative", model.IsNonNegative(output));
            if (relevance.Length > 0)
            {
                WriteMap(writer, "relevance", model.Inputs.Zip(relevance[output], (input, share) => KeyValuePair.Create(input.Name, share)), writer.WriteFigure);
            }
        });
        WriteMap(writer, "provenance", model.Provenance, writer.WriteString);
        writer.WriteEndObject();
    }

    private static void WriteQuantities(Utf8JsonWriter writer, string name, IReadOnlyList<Quantity> quantities, Action<int> writeMore) =>
        writer.WriteObjects(name, quantities.Index(), quantity =>
        {
            writer.WriteString("name", quantity.Item.Name);
            writer.WriteString("unit", quantity.Item.Unit);
            writeMore(quantity.Index);
        });

    private static void WriteMap<T>(Utf8JsonWriter writer, string name, IEnumerable<KeyValuePair<string, T>> entries, Action<string, T> write) =>
        writer.WriteObject(name, () => entries.ToList().ForEach(entry => write(entry.Key, entry.Value)));

    private void Run(ParseResult parsed)
    {
        SensorModel model = SensorModel.Load(parsed.GetRequiredValue(modelPath));
        double[][] relevance = model is RegressionModel regression ? InputEffects.Relevance(regression) : [];
        if (parsed.GetValue(json))
        {
            parsed.PrintJson(writer => WriteJson(writer, model, relevance));
        }
        else
        {
            WriteText(parsed.Output(), model, relevance);
        }
    }
}
