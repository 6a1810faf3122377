using System.Globalization;
using System.Text.Json;
using SoftSensor.Flow;
using SoftSensor.Storage;

namespace SoftSensor.Calibration.Flow;

/// <summary>Reads and writes the JSON that describes a meter. config/meter.schema.json says the same for editors.</summary>
internal static class MeterFile
{
    public const double LeastDiameter = 1e-4;
    public const double MostDiameter = 30;
    public const double LeastViscosity = 1e-9;
    public const double MostViscosity = 0.1;
    public const double MostNoise = 0.2;

    public static string[] Keys { get; } =
        ["diameter", "kinematicViscosity", "probes", "method", "roughness", "probeNoise", "probeNoiseFloor", "library", "rho", "priors", "seed", "$schema"];

    /// <exception cref="InvalidInputException">The file is missing, or does not describe a meter.</exception>
    public static Meter Read(string path)
    {
        ReadOnlyMemory<byte> bytes = InputFile.Read(path, maxMegabytes: 16);
        try
        {
            using JsonDocument document = InputFile.ParseJson(bytes);
            return document.RootElement.OptionalField("formatVersion") is null
                ? Read(new MeterObject(document.RootElement, path, Keys), path)
                : throw new InvalidInputException($"{path} is a model file. Give the meter that it was built from.");
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw new InvalidInputException($"{path} cannot be read as a meter: {(error is JsonException json ? InputFile.Describe(json) : "it holds text that is not Unicode")}.", error);
        }
    }

    /// <summary>Writes a meter of the default method, one probe to a line.</summary>
    public static void Write(Meter meter, string path) => AtomicFile.WriteText(path, writer =>
    {
        IEnumerable<string> probes = meter.Probes.Select(probe => FormattableString.Invariant(
            $$"""    { "name": "{{JsonEncodedText.Encode(probe.Name)}}", "r": {{probe.R}}, "angle": {{probe.Angle}} }"""));
        writer.WriteLine(string.Create(CultureInfo.InvariantCulture, $$"""
            {
              "diameter": {{meter.Pipe.Diameter}},
              "kinematicViscosity": {{meter.Pipe.KinematicViscosity}},
              "probeNoise": {{meter.Noise.Relative}},
              "probes": [
            {{string.Join(",\n", probes)}}
              ]
            }
            """));
    });

    private static Meter Read(MeterObject root, string path)
    {
        double diameter = root.RequiredNumber("diameter", LeastDiameter, MostDiameter, "the bore in metres");
        var pipe = new Pipe(
            diameter,
            root.RequiredNumber("kinematicViscosity", LeastViscosity, MostViscosity, "the viscosity in m²/s (1e-6 for water at 20 °C)"),
            root.Number("roughness", 0, 0.05 * diameter, "the wall's sand roughness in metres") ?? 0);
        FlowMethod method = ReadMethod(root);
        RequireMethod(root, "rho", FlowMethod.WallPoints, method);
        RequireMethod(root, "priors", FlowMethod.PriorProfiles, method);
        string folder = Path.GetDirectoryName(path) ?? "";
        string? priorsPath = root["priors"] is { ValueKind: JsonValueKind.String } ? Path.Combine(folder, root.Text("priors", "a table's path")!) : null;
        SectionLibrary? library = root.Text("library", "a folder of sections") is { } name ? SectionLibrary.Read(Path.Combine(folder, name)) : null;
        return new Meter(pipe, ReadProbes(root, path))
        {
            Method = method,
            Noise = new ProbeNoise(
                root.Number("probeNoise", 0, MostNoise, "the probes' standard error as a fraction of the reading (0.01 is 1%)") ?? ProbeNoise.Ordinary,
                root.Number("probeNoiseFloor", 0, 10, "the probes' standard error at zero flow in m/s") ?? 0),
            Rho = root.Number("rho", 0, 1, "the share of the kriged speed that is kept at the wall"),
            Priors = priorsPath is null ? ReadPriorsByReynolds(root, pipe) : PriorTable.Read(priorsPath),
            Library = library,
            Seed = ReadSeed(root),
            Files = [path, .. library?.Files ?? [], .. priorsPath is null ? [] : new[] { priorsPath }],
        };
    }

    private static FlowMethod ReadMethod(MeterObject root)
    {
        string name = root.Text("method", "a method's name") ?? FlowMethod.WallLaw.Name();
        int index = FlowMethods.Names.ToList().FindIndex(known => known.Equals(name, StringComparison.OrdinalIgnoreCase));
        return index >= 0
            ? (FlowMethod)index
            : throw root.Refusal($"'{name}' is not a method.{Spelling.Hint(name, FlowMethods.Names)} The methods are: {string.Join(", ", FlowMethods.Names)}.");
    }

    private static void RequireMethod(MeterObject root, string key, FlowMethod owner, FlowMethod method)
    {
        if (root[key] is not null && method != owner)
        {
            throw root.Refusal($"'{key}' applies only to the method '{owner.Name()}'. Set 'method' to that, or remove '{key}'.");
        }
    }

    private static int ReadSeed(MeterObject root) => (root.Number("seed", 0, 1e9, "the seed of the integration") ?? 1) is var seed && double.IsInteger(seed)
        ? (int)seed
        : throw root.Wrong("seed", "a whole number");

    private static RadialProfile[]? ReadPriorsByReynolds(MeterObject root, Pipe pipe) => root["priors"] switch
    {
        null => null,
        { ValueKind: JsonValueKind.Array } list when list.GetArrayLength() is >= 2 and <= PriorTable.MostProfiles && list.EnumerateArray().All(item => MeterObject.IsNumber(item, 1, 1e8)) =>
            [.. list.AsNumbers().Select(reynolds => DevelopedFlow.At(reynolds, pipe.RelativeRoughness).Profile)],
        _ => throw root.Wrong("priors", $"a list of 2 to {PriorTable.MostProfiles} Reynolds numbers from 1 to 1e8, or the path of a table of profiles"),
    };

    private static Probe[] ReadProbes(MeterObject root, string path)
    {
        const string Meaning = "a list of probes, each with a name, r and angle";
        JsonElement list = root["probes"] ?? throw root.Absent("probes", Meaning);
        int count = list.ValueKind == JsonValueKind.Array ? list.GetArrayLength() : throw root.Wrong("probes", Meaning);
        if (count is < FlowModel.FewestProbes or > FlowModel.MostProbes)
        {
            throw root.Refusal($"a meter needs {FlowModel.FewestProbes} to {FlowModel.MostProbes} probes, and 'probes' has {count}.");
        }

        Probe[] probes = [.. list.EnumerateArray().Select((item, index) => ReadProbe(item, path, index))];
        var seen = new HashSet<string>(EstimateNames.Fields([FlowModel.Output]).Concat(["id", "ts"]), StringComparer.OrdinalIgnoreCase);
        return probes.FirstOrDefault(probe => !seen.Add(probe.Name)) is { } repeated
            ? throw root.Refusal($"the name '{repeated.Name}' is taken twice, by another probe or by a field of the estimate. Rename the probe.")
            : probes;
    }

    private static Probe ReadProbe(JsonElement element, string path, int index)
    {
        const string Meaning = "the name of its speed in a reading";
        string label = element.OptionalField("name") is { ValueKind: JsonValueKind.String } given ? $" ('{given.GetString()}')" : "";
        var probe = new MeterObject(element, $"{path}, probe {index + 1}{label}", "name", "r", "angle");
        string name = probe.Text("name", Meaning) ?? throw probe.Absent("name", Meaning);
        return new Probe(
            name.Contains(';', StringComparison.Ordinal) ? throw probe.Wrong("name", "free of ';', which separates flags in a table") : name,
            probe.RequiredNumber("r", 0, Meter.OutermostRadius, "its distance from the axis as a fraction of the pipe's radius, clear of the wall"),
            probe.RequiredNumber("angle", -3600, 3600, "its angle in degrees"));
    }
}
