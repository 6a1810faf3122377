using System.Text;

namespace SoftSensor.Cli.Tests.Terminal;

/// <summary>Files as editors on Windows save them. Unicode is read exactly, and a guess at a code page is never silent.</summary>
[Trait("Category", "Slow")]
public sealed class EncodingTests : IDisposable
{
    private const string Name = "Süd", Warning = "is not in UTF-8";

    private readonly TempFolder folder = new();

    public static TheoryData<string, bool> Encodings => new()
    {
        { "utf-8", false }, { "utf-16", false }, { "utf-16BE", false }, { "utf-32", false }, { "latin1", true },
    };

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(Encodings))]
    public async Task A_configurations_topics_are_kept(string encoding, bool isGuess)
    {
        File.Copy(Shipped.DriveModel, folder.File("m.json"));
        string path = Save($$"""{ "Sensors": { "a": { "Model": "m.json", "Readings": "{{Name}}/in", "Estimates": "out" } } }""", encoding);

        ToolRun run = await ToolRun.Succeeds("run", "--check", "--config", path);

        Assert.Contains($"{Name}/in", run.Output);
        Assert.Equal(isGuess, run.Error.Contains(Warning, StringComparison.Ordinal));
    }

    [Theory]
    [MemberData(nameof(Encodings))]
    public async Task A_meters_names_are_kept(string encoding, bool isGuess)
    {
        string path = Save(
            $$"""
            { "diameter": 0.2, "kinematicViscosity": 1e-6, "probes": [
              { "name": "{{Name}}", "r": 0, "angle": 0 }, { "name": "b", "r": 0.5, "angle": 0 },
              { "name": "c", "r": 0.7, "angle": 120 }, { "name": "d", "r": 0.85, "angle": 240 } ] }
            """,
            encoding);

        ToolRun run = await ToolRun.Succeeds("flow", "build", path, "--out", folder.File("m.json"));

        Assert.Equal(Name, SensorModel.Load(folder.File("m.json")).Inputs[0].Name);
        Assert.Equal(isGuess, run.Error.Contains(Warning, StringComparison.Ordinal));
    }

    private string Save(string text, string encoding)
    {
        File.WriteAllText(folder.File("saved.json"), text, Encoding.GetEncoding(encoding));
        return folder.File("saved.json");
    }
}
