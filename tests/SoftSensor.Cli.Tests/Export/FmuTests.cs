using System.Globalization;
using System.IO.Compression;
using System.Text.Json;
using System.Xml.Linq;
using SoftSensor.Calibration.Export;

namespace SoftSensor.Cli.Tests.Export;

[Trait("Category", "Slow")]
public sealed class FmuTests : IDisposable
{
    private readonly TempFolder folder = new();

    private static string Python => Path.Combine(Path.GetDirectoryName(Installed.Program("fmpy")), "python");

    private string Unit => folder.File("model.fmu");

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task FMPy_validates_a_model_with_a_memory_and_its_simulation_equals_the_sensor()
    {
        SensorModel model = SensorModel.Load(Shipped.DriveModel);

        string[][] variables = await Simulates(Shipped.DriveModel, Readings.From(Shipped.DriveLog, model, "time"), step: 0.2);

        Assert.Equal(["speed", "fuel_mass", "egr", "NOx", "NOx_low", "NOx_high", "quality", "flags"], variables.Select(one => one[0]));
        Assert.Equal(["rpm", "mg/stroke", "%", "ppm", "ppm", "ppm", "", ""], variables.Select(one => one[1]));
    }

    [Fact]
    public async Task A_meter_is_simulated()
    {
        double[] typical = SensorModel.Load(Shipped.PipeModel).GetTypicalReading();

        await Simulates(Shipped.PipeModel, [.. Enumerable.Range(1, 40).Select(row => (double[])[
            0, .. typical.Select((speed, probe) => row > 30 && probe == 3 ? 0 : speed * row / 20)])], step: 1);
    }

    [Fact]
    public async Task Texts_conditions_formulas_and_any_names_are_simulated()
    {
        using Plant plain = Plant.Steady();
        string[] lines = File.ReadAllLines(plain.Path);
        using var plant =
            new Plant("quality,\"b <&> \"\"Δ\"\" [a<b]\",c,fuel,mode,y,z,rare", lines[1..].Select(line => new object[] { line }));
        SensorModel model =
            await plant.Fit("--inputs", "quality,b*,fuel", "--outputs", "y", "--where", "mode=1", "--define", "twice [kg/h] = 2 * y");

        string[][] variables = await Simulates(plant.ModelPath, Readings.From(plant.Path, model), step: 1);

        Assert.Equal(["quality_input", "b <&> \"Δ\"", "fuel", "mode", "y"], variables[..5].Select(one => one[0]));
        Assert.Equal("a<b", variables[1][1]);
        Assert.Contains($"2 is {model.Inputs[2].Levels[2]}", variables[2][2]);
        Assert.Equal(["quality", "flags", "y_quality", "twice_quality"], variables[^4..].Select(one => one[0]));
    }

    [Theory]
    [InlineData("mode=1")]
    [InlineData("c>6.6")]
    [InlineData("c<7.5")]
    [InlineData("c>6.6", "c<7.5")]
    [InlineData("mode!=0")]
    [InlineData("fuel!=gas")]
    [InlineData("fuel!=gas", "fuel=oil")]
    public async Task A_unit_starts_within_its_conditions(params string[] conditions)
    {
        using Plant plant = Plant.Steady();
        SensorModel model = await plant.Fit(["--inputs", "a,b", "--outputs", "y", .. conditions.Select(one => $"--where={one}")]);

        double[] start = new ModelDescription(new CExport(model, Target.Name)).StartValues;

        Assert.Equal(3, start.Length);
        Assert.Equal(Quality.Good, Agreement.Expected(model, [[0, .. start]])[0].Quality);
    }

    [Fact]
    public void A_compiler_for_another_machine_gives_way_to_one_for_this()
    {
        Target.Require(Target.CortexM4);
        CCompiler[] compilers =
            [.. new[] { Target.CortexM4, Target.Gcc }.Select(name => new CCompiler([Installed.Program(name)], "linux64"))];

        var unit = new Fmu(new CExport(SensorModel.Load(Shipped.DriveModel), Target.Name), compilers);

        Assert.Contains("cannot be loaded on this machine", Assert.Single(unit.Failures));
        Assert.Equal(["linux64"], unit.Platforms);
    }

    [Fact]
    public async Task An_importer_can_compile_the_sources_and_they_have_the_functions_of_the_standard()
    {
        await ToolRun.Succeeds("export", Shipped.DriveModel, "--fmu", Unit, "--name", "drive");
        using (ZipArchive archive = ZipFile.Open(Unit, ZipArchiveMode.Update))
        {
            archive.Entries.Where(entry => entry.FullName.StartsWith("binaries", StringComparison.Ordinal))
                .ToList().ForEach(one => one.Delete());
        }

        Target.Execute(
            folder, Python, "-c", $"import fmpy, fmpy.util; fmpy.util.compile_platform_binary('{Unit}'); fmpy.simulate_fmu('{Unit}')");

        ZipFile.ExtractToDirectory(Unit, folder.File("unit"));
        string[] strict = ["-std=c99", "-Wall", "-Wextra", "-Werror", "-pedantic", "-Wconversion", "-c", "unit/sources/drive_fmu.c"];
        Target.Execute(folder, Target.Clang, [.. strict, "-DFMI2_FUNCTION_PREFIX=drive_"]);
        string[] defined = [.. Target.Execute(folder, "nm", "-gj", "--defined-only", "drive_fmu.o")
            .Split('\n', StringSplitOptions.RemoveEmptyEntries)];
        Assert.Equal(34, defined.Length);
        Assert.All(defined, name =>
            Assert.Contains($"{name["drive_".Length..]}TYPE", File.ReadAllText($"{Headers()}/fmi2FunctionTypes.h")));
    }

    [Fact]
    public async Task The_binary_for_Windows_runs_under_Wine()
    {
        (string wine, string mingw) = (Installed.Program("wine"), Installed.Program("x86_64-w64-mingw32-gcc"));
        SensorModel model = SensorModel.Load(Shipped.DriveModel);
        await ToolRun.Succeeds("export", Shipped.DriveModel, "--fmu", Unit, "--name", "drive");
        ZipFile.ExtractToDirectory(Unit, folder.File("unit"));
        string guid = XDocument.Load(folder.File("unit/modelDescription.xml")).Root.Attribute("guid").Value;
        Target.Execute(
            folder, mingw, "-Wall", "-Werror", "-I", Headers(), Repository.File("tests/export/importer.c"), "-o", "importer.exe");

        string printed = Target.Execute(
            folder, "sh", "-c", $"export WINEPREFIX=\"$PWD/wine\" WINEDEBUG=-all WINEDLLOVERRIDES=mscoree,mshtml=; " +
            $"{wine} importer.exe unit/binaries/win64/drive.dll '{guid}' 3 >printed 2>&1; wineserver -k; wineserver -w; tail -1 printed");

        double expected = Agreement.Expected(model, [[0, .. model.GetTypicalReading()]])[0].Estimates[0].Value;
        Assert.Equal(expected, double.Parse(printed, CultureInfo.InvariantCulture), 1e-5 * expected);
    }

    private string Headers() => Target.Execute(folder, Python, "-c", "import fmpy; print(fmpy.__path__[0], end='')") + "/c-code";

    /// <summary>Gives each variable's name, unit and description.</summary>
    private async Task<string[][]> Simulates(string modelPath, double[][] readings, double step)
    {
        (string python, SensorModel model) = (Python, SensorModel.Load(modelPath));
        readings = [.. readings.Select((reading, row) => (double[])[row * step, .. reading[1..]])];
        await ToolRun.Succeeds("export", modelPath, "--fmu", Unit);

        string printed = Target.Execute(
            folder, python, Repository.File("tests/export/simulate.py"), Unit,
            folder.Write("readings.json", JsonSerializer.Serialize(readings)));

        var answer = JsonSerializer.Deserialize<Dictionary<string, string[][]>>(
            printed[printed.IndexOf("{\"variables", StringComparison.Ordinal)..]);
        Answer[] found = [.. answer["results"].Select(row =>
            Answer.Of([.. row.Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))], model.Outputs.Count))];
        Agreement.Between(Agreement.Expected(model, readings), found).IsWhole("good");
        return answer["variables"];
    }
}
