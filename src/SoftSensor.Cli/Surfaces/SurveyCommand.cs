using System.CommandLine;
using System.Text.Json;
using SoftSensor.Calibration.Surfaces;
using SoftSensor.Cli.Terminal;

namespace SoftSensor.Cli.Surfaces;

/// <summary>What the commands on one scattered quantity share: the table, its columns, a picture and JSON.</summary>
internal abstract class SurveyCommand : Command
{
    private readonly Option<string[]> inputs = CommonOptions.Names("--inputs", "Take the coordinates from these columns.");
    private readonly Option<string> output =
        new("--output", "--outputs") { Description = "Take the measured values from this column.", HelpName = "y", Required = true };
    private readonly Option<string> picture = Flag.Of<string>("--picture", "Also draw the result.").SvgOnly();
    private readonly Option<bool> json = CommonOptions.Json();
    private TableArgument? tableArgument;
    private OutputGuard? guard;

    protected SurveyCommand(string name, string description)
        : base(name, description) => SetAction((parsed, cancellation) => Task.Run(() => Run(parsed, cancellation), cancellation));

    protected static Option<int> Degree(int usual, string description) =>
        Flag.Of<int>("--degree", description, "0..3").Default(usual).Within(0, 3);

    protected abstract void Run(ParseResult parsed, CancellationToken cancellation);

    /// <summary>Adds the command's own options among the shared ones, in the order that help lists them.</summary>
    protected void AddOptions(params IEnumerable<Option> own)
    {
        Array.ForEach<Option>([inputs, output, .. own, picture, json], Add);
        (guard, tableArgument) = (new OutputGuard(this), new TableArgument(this));
    }

    protected Survey Read(ParseResult parsed, string? resultPath = null)
    {
        guard!.Check(parsed, [tableArgument!.Path(parsed)], (parsed.GetValue(picture), FileKind.Picture), (resultPath, FileKind.Map));
        (string[] places, string measured) = (parsed.GetRequiredValue(inputs), parsed.GetRequiredValue(output));
        var survey = new Survey(tableArgument.Read(parsed, [.. places, measured]), places, measured);
        parsed.Warn(survey.Warnings);
        return survey;
    }

    protected void Draw(ParseResult parsed, Func<string> svg) => parsed.SavePicture(picture, svg);

    protected bool WantsJson(ParseResult parsed) => parsed.GetValue(json);

    protected void Print(ParseResult parsed, Survey survey, Action<Utf8JsonWriter> writeFields, Action<TextWriter> writeText) =>
        parsed.Print(json, writer =>
        {
            writer.WriteString("output", survey.Output.Name);
            writer.WriteNumber("rows", survey.Count);
            writer.WriteFigure("looMseOfMean", survey.ErrorOfMean);
            writeFields(writer);
        }, writeText);
}
