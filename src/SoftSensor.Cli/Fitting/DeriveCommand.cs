using System.CommandLine;
using SoftSensor.Cli.Terminal;

namespace SoftSensor.Cli.Fitting;

internal sealed class DeriveCommand : Command
{
    private readonly Argument<string> modelPath = CommonOptions.Model();
    private readonly Option<string[]> define = CommonOptions.Define("Add an output that is calculated by this formula.", required: true);
    private readonly Option<string> outPath = CommonOptions.Out("Write the new model to this file, which may be MODEL.");
    private readonly OutputGuard guard;

    public DeriveCommand()
        : base("derive", "Add calculated outputs to a model, such as a mass flow from a concentration.")
    {
        Add(modelPath);
        Add(define);
        Add(outPath);
        guard = new OutputGuard(this);
        this.WithExamples(
            "softsensor derive turbine.json --define \"NOx15 [ppm] = NOx * (20.9 - 15) / (20.9 - O2)\" --out reported.json",
            "softsensor derive pipe.json --define \"volume [m³/h] = 3600 * flow\" --out pipe.json");
        SetAction(Run);
    }

    private void Run(ParseResult parsed)
    {
        string path = parsed.GetRequiredValue(outPath);
        guard.Check(parsed, [], (path, FileKind.Model));
        SensorModel model = SensorModel.Load(parsed.GetRequiredValue(modelPath)), derived = model.Derive(parsed.GetRequiredValue(define));
        derived.Save(path);
        parsed.Note($"Wrote {path}, with the outputs {string.Join(", ", derived.Outputs.Select(output => output.Name))}.");
        string[] known = [.. model.Inputs.Concat(model.Outputs).Select(quantity => quantity.Name)];
        foreach (Quantity input in derived.Inputs.Skip(model.Inputs.Count))
        {
            parsed.Note($"'{input.Name}' is a further input, which each reading must now hold.{Spelling.Hint(input.Name, known)}");
        }
    }
}
