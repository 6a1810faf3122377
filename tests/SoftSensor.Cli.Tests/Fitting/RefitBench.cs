using System.Text.Json;
using System.Text.Json.Nodes;
using SoftSensor.Storage;

namespace SoftSensor.Cli.Tests.Fitting;

/// <summary>A folder with a simulated plant's tables and models.</summary>
internal sealed class RefitBench : IDisposable
{
    public TempFolder Folder { get; } = new();

    public string Old => Folder.File("old.json");

    public string New => Folder.File("new.json");

    public static string[] Verdicts(ToolRun run) =>
        [.. JsonElement.Parse(run.Output).GetProperty("outputs").EnumerateArray().Select(output => $"{output.GetProperty("verdict")}")];

    public static int RowsCompared(ToolRun run) =>
        JsonElement.Parse(run.Output).GetProperty("outputs")[0].GetProperty("new").GetProperty("rows").GetInt32();

    /// <summary>Steady points. Each function takes the sound value and a random number from 0 to 1, and gives what is measured.</summary>
    public string Points(int seed, int rows = 50, Func<double, double, double>? y = null, Func<double, double, double>? z = null)
    {
        var random = new Random(seed);
        string Cell(double value, Func<double, double, double>? change) => FormattableString.Invariant(
            $"{(change ?? ((sound, _) => sound))(value + (0.3 * (random.NextDouble() - 0.5)), random.NextDouble()):F4}");
        return Folder.Write($"points-{seed}.csv", "a [bar],b,y [ppm],z\n" + string.Concat(Enumerable.Range(0, rows).Select(_ =>
        {
            (double a, double b) = (Math.Round(3 * random.NextDouble(), 3), Math.Round(2 * random.NextDouble(), 3));
            return FormattableString.Invariant($"{a},{b},{Cell(10 + (3 * Math.Sin(a)) + (b * b), y)},{Cell(5 + (a * b), z)}\n");
        })));
    }

    /// <summary>A log of a first-order plant whose input steps now and then.</summary>
    public string Log(int seed, Func<double, double, double> y, int rows = 600)
    {
        var random = new Random(seed);
        (double u, double state) = (0.5, 0.5);
        return Folder.Write($"log-{seed}.csv", "t,u,y\n" + string.Concat(Enumerable.Range(0, rows).Select(second =>
        {
            u = second % 12 == 0 ? Math.Round(random.NextDouble(), 3) : u;
            state += (u - state) / 5;
            double measured = y(20 + (10 * state) + (0.3 * random.NextDouble()), random.NextDouble());
            return FormattableString.Invariant($"{second},{u},{measured:F4}\n");
        })));
    }

    public Task<ToolRun> FitAsync(string table, string options = "--outputs y --method gp") =>
        ToolRun.Succeeds(["fit", table, "--inputs", "a,b", "--out", Old, .. options.Split(' ')]);

    public Task<ToolRun> RefitAsync(params string[] more) => ToolRun.Of(["refit", Old, .. more, "--out", New, "--json"]);

    /// <summary>Makes the old model as releases wrote it before its options were stored.</summary>
    public void ForgetOptions()
    {
        JsonObject file = JsonNode.Parse(File.ReadAllText(Old))!.AsObject();
        Assert.True(file.Remove("fit"));
        file["checksum"] = ModelFile.Checksum(JsonElement.Parse(file.ToJsonString()), ModelHeader.UsualFormat);
        File.WriteAllText(Old, file.ToJsonString());
    }

    public void Dispose() => Folder.Dispose();
}
