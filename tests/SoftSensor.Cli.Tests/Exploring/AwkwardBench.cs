namespace SoftSensor.Cli.Tests.Exploring;

/// <summary>A model that is hard to show: 20 inputs, long and hostile names and levels, and tiny, huge and offset values.</summary>
internal static class AwkwardBench
{
    public const string HostileInput = "<img src=x onerror=alert(1)>&up=#%", HostileLevel = "<img src=y onerror=alert(2)>";
    public const string HostileOutput = "<img src=z> particles downstream of the filter at the second sampling point";
    private const int Rows = 60, Thermocouples = 15;

    public static string[] Levels { get; } =
        [HostileLevel, "Hydrotreated vegetable oil of winter grade batch 11", "Hydrotreated vegetable oil of winter grade batch 12"];

    public static async Task<string> FitAsync(TempFolder folder)
    {
        var random = new Random(1);
        IEnumerable<string> thermocouples = Enumerable.Range(0, Thermocouples)
            .Select(number => $"Engine.Testbed_4.Cylinder_head.exhaust_gas_temperature_upstream_of_turbine_{number} [degC]");
        string header = $"gap [m],count,ambient [Pa],{HostileInput},{string.Join(',', thermocouples)},fuel,leak,{HostileOutput},cabin [Pa]";
        IEnumerable<string> lines = Enumerable.Range(0, Rows).Select(row => Row(random, row)).Prepend(header);
        (string table, string model) = (folder.Write("awkward.csv", string.Join('\n', lines)), folder.File("awkward.json"));
        await ToolRun.Succeeds(
            "fit", table, "--inputs", "*", "--outputs", $"leak,{HostileOutput},cabin", "--out", model,
            "--trend", "1", "--distance", "scaled");
        return model;
    }

    private static string Row(Random random, int row)
    {
        double Next(double least, double width) => least + (width * random.NextDouble());
        (double gap, double count, double ambient) = (Next(1e-9, 4e-9), Next(1e12, 3e12), Next(101_300, 50));
        string others = string.Join(',', Enumerable.Range(0, Thermocouples + 1).Select(_ => random.Next(200, 600)));
        (double leak, double particles, double cabin) = (Next(2 * gap, 1e-10), Next(3 * count, 1e11), Next(91_170 + (ambient / 10), 0.05));
        return FormattableString.Invariant($"{gap},{count},{ambient},{others},{Levels[row % Levels.Length]},{leak},{particles},{cabin}");
    }
}
