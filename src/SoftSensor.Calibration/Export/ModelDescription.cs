using System.Security.Cryptography;
using System.Text;
using System.Xml;
using System.Xml.Linq;
using SoftSensor.Storage;

namespace SoftSensor.Calibration.Export;

/// <summary>An FMU's <c>modelDescription.xml</c>. Its variables are in the order of the values in <c>fmu.c</c>.</summary>
internal sealed class ModelDescription
{
    private const string Qualities = "0 is good, 1 uncertain and 2 bad";

    private readonly CExport export;
    private readonly SensorModel model;

    public ModelDescription(CExport export)
    {
        (this.export, model) = (export, export.Model);
        Guid = new Guid(SHA256.HashData(Encoding.UTF8.GetBytes(export.Header + export.Source)).AsSpan(0, 16)).ToString("B");
        StartValues =
            [.. model.GetTypicalReading(), .. model.ConditionColumns.Select((_, column) => Admitted(model.Inputs.Count + column))];
    }

    /// <summary>Changes with the C, so that an importer notices a library from another export.</summary>
    public string Guid { get; }

    /// <summary>A typical reading, and then a value that meets the conditions on each further column.</summary>
    public double[] StartValues { get; }

    public XDocument ToXml(IEnumerable<string> sources)
    {
        Variable[] outputs = [.. Outputs()], variables = [.. Inputs(), .. outputs];
        XElement[] unknowns = [.. outputs.Select((_, at) => new XElement("Unknown", new XAttribute("index", StartValues.Length + at + 1)))];
        XElement[] units = [.. variables.Select(variable => Text(variable.Unit)).Where(unit => unit is not "").Distinct()
            .Select(unit => new XElement("Unit", new XAttribute("name", unit)))];

        // The outputs' names are promised, so it is an input that gives way.
        HashSet<string> taken = [];
        string[] names = [.. variables.Reverse().Select(variable => Unique(Text(variable.Name), taken)).ToArray().Reverse()];
        return new XDocument(new XElement(
            "fmiModelDescription",
            Attributes(
                ("fmiVersion", "2.0"), ("modelName", export.Name), ("guid", Guid), ("version", model.ShortFingerprint),
                ("description", Text($"Estimates {Names(model.Outputs)} from {Names(model.Inputs)}")), ("generationTool", "SoftSensor"),
                ("variableNamingConvention", "flat"), ("numberOfEventIndicators", 0)),
            new XElement(
                "CoSimulation",
                Attributes(
                    ("modelIdentifier", export.Name), ("canHandleVariableCommunicationStepSize", true),
                    ("canNotUseMemoryManagementFunctions", true), ("canGetAndSetFMUstate", true), ("canSerializeFMUstate", true)),
                new XElement("SourceFiles", sources.Select(name => new XElement("File", new XAttribute("name", name))))),
            units is [] ? null : new XElement("UnitDefinitions", units),
            new XElement("LogCategories", new XElement("Category", new XAttribute("name", "logStatusError"))),
            new XElement(
                "DefaultExperiment", Attributes(("startTime", 0), ("stepSize", model.HasMemory ? (float)model.Fitted.StepSeconds : null))),
            new XElement("ModelVariables", variables.Select((variable, place) => ToXml(variable, names[place], place))),
            new XElement("ModelStructure", new XElement("Outputs", unknowns), new XElement("InitialUnknowns", unknowns))));
    }

    private static IEnumerable<XAttribute> Attributes(params (string Name, object? Value)[] all) =>
        all.Where(one => one.Value is not (null or "")).Select(one => new XAttribute(one.Name, one.Value!));

    private static string Names(IEnumerable<Quantity> quantities) => string.Join(", ", quantities.Select(quantity => quantity.Name));

    /// <summary>XML cannot hold every character, and FMI allows no tab or line break in a name.</summary>
    private static string Text(string? text) => string.Concat((text ?? "").EnumerateRunes()
        .Select(rune => Rune.IsControl(rune) || (rune.IsBmp && !XmlConvert.IsXmlChar((char)rune.Value)) ? " " : rune.ToString()));

    private static Variable Input(Quantity input, string about) => new(
        input.Name, about + string.Concat(input.Levels?.Select((level, number) => $"; {number} is {level}") ?? []), input.Unit,
        IsWhole: input.Levels is not null);

    private static string Unique(string name, HashSet<string> taken) => taken.Add(name) ? name : Unique(name + "_input", taken);

    private double Admitted(int place)
    {
        Band[] bands = [.. model.ConditionCheck.Bands.Where(one => one.Place == place).Select(one => one.Band)];
        double[] ends = [.. bands.SelectMany(band => new[] { band.Low, band.High }).Where(double.IsFinite)];

        // Between two ends is best, and otherwise beyond one. A text has no fractions.
        IEnumerable<double> tried = ends.SelectMany(first => ends.Select(second => (first + second) / 2).Reverse())
            .Concat(ends.SelectMany(end => new[] { end - 1 - Math.Abs(end), end + 1 + Math.Abs(end) }));
        bool isText = model.ConditionColumns[place - model.Inputs.Count].Levels is not null;
        return tried.FirstOrDefault(value => (!isText || double.IsInteger(value)) && bands.All(band => band.Admits(value)));
    }

    private IEnumerable<Variable> Inputs() =>
    [
        .. model.Inputs.Select(input => Input(input, model.Delays.GetValueOrDefault(input.Name) is not 0 and double delay
            ? $"The input {input.Label()}, without the {Figures.Round(delay)} s by which it was logged late"
            : $"The input {input.Label()}")),
        .. model.ConditionColumns.Select(column =>
            Input(column, $"The model holds where {export.ConditionsOn(column)}{(column.Levels is null ? "" : "; -1 is any other text")}")),
    ];

    private IEnumerable<Variable> Outputs() =>
    [
        .. model.Outputs.SelectMany(output => new Variable[]
        {
            new(output.Name, $"The estimate of {output.Name}, or NaN if its quality is bad", output.Unit),
            new(EstimateNames.Low(output.Name), $"The lower end of the 95% interval of {output.Name}", output.Unit),
            new(EstimateNames.High(output.Name), $"The upper end of the 95% interval of {output.Name}", output.Unit),
        }),
        new(EstimateNames.Quality, $"The worst of the outputs' qualities: {Qualities}", IsWhole: true),
        new(EstimateNames.Flags, $"Why the quality is not good, as the bits that sources/{export.Name}.h lists", IsWhole: true),
        .. EstimateNames.QualityFields(model.Outputs)
            .Select(name => new Variable(name, $"One output's quality: {Qualities}", IsWhole: true)),
    ];

    private XElement ToXml(Variable variable, string name, int place)
    {
        bool isInput = place < StartValues.Length;
        return new XElement(
            "ScalarVariable",
            Attributes(
                ("name", name), ("valueReference", place), ("description", Text(variable.Description)),
                ("causality", isInput ? "input" : "output"), ("variability", variable.IsWhole ? "discrete" : "continuous")),
            new XElement(
                variable.IsWhole ? "Integer" : "Real",
                Attributes(("unit", variable.IsWhole ? null : Text(variable.Unit)), ("start", isInput ? StartValues[place] : null))));
    }

    private sealed record Variable(string Name, string Description, string? Unit = null, bool IsWhole = false);
}
