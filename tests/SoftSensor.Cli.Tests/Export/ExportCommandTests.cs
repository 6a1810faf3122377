using System.IO.Compression;
using System.Text.RegularExpressions;
using SoftSensor.Calibration.Export;
using SoftSensor.Formulas;
using SoftSensor.Kriging;
using SoftSensor.Memory.Members;

namespace SoftSensor.Cli.Tests.Export;

public sealed class ExportCommandTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task It_writes_two_files_named_after_the_model_and_says_what_they_need()
    {
        ToolRun run = await ToolRun.Succeeds("export", Shipped.DriveModel, "--c", folder.File("new/firmware"));

        string[] files = [.. Directory.GetFiles(folder.File("new/firmware")).Order()];
        Assert.Equal(["simulated_drive.c", "simulated_drive.h"], files.Select(Path.GetFileName));
        Assert.Matches(@"about \d+ KiB of flash, \d+ bytes of RAM for each asset's state, and up to [\d.]+ KiB of stack", run.Output);
        Assert.Contains(
            "int simulated_drive_update(simulated_drive_state *state, double seconds, const double *inputs, double *estimates);",
            File.ReadAllText(files[1]));
        Assert.Equal(
            ["#include \"simulated_drive.h\"", "#include <math.h>", "#include <stddef.h>", "#include <string.h>", "#include <stdint.h>"],
            files.SelectMany(File.ReadLines).Where(line => line.StartsWith("#include", StringComparison.Ordinal)));
    }

    [Fact]
    public async Task It_replaces_its_own_files_and_no_others()
    {
        string[] export = ["export", Shipped.DriveModel, "--c", folder.Root, "--name", "main"];
        string own = folder.Write("main.h", "int main(void);");

        Assert.Contains("main.h' exists and is not exported C", await ToolRun.Refuses(export));
        Assert.Equal([own], Directory.GetFiles(folder.Root));
        Assert.Contains("is not an FMU", await ToolRun.Refuses("export", Shipped.DriveModel, "--fmu", own));
        await ToolRun.Succeeds([.. export, "--force"]);
        await ToolRun.Succeeds(export);
    }

    [Theory]
    [InlineData("2fast", "model_2fast")]
    [InlineData("../nox", "nox")]
    [InlineData("NOx model", "NOx_model")]
    [InlineData("math", "model_math")]
    [InlineData("nox\n", "nox")]
    [InlineData("模型", "model")]
    public async Task A_name_that_C_does_not_take_is_refused_with_one_that_it_does(string name, string better) =>
        Assert.Contains($"'{better}' would work", await ToolRun.Refuses("export", Shipped.DriveModel, "--c", folder.Root, "--name", name));

    [Fact]
    [Trait("Category", "Slow")]
    public async Task An_input_that_was_logged_late_is_warned_of_with_its_delay()
    {
        using Plant plant = Plant.Log(200, seed: 1);
        await plant.Fit("--inputs", "a,b", "--outputs", "y", "--time", "time", "--memory", "none", "--delay", "a=1.5");

        ToolRun run = await ToolRun.Succeeds("export", plant.ModelPath, "--c", folder.Root);

        Assert.All([run.Error, File.ReadAllText(folder.File("model.h"))], text => Assert.Contains("'a' was logged 1.5", text));
    }

    [Fact]
    public async Task It_needs_a_place_to_write_to() => Assert.Contains("--c DIR", await ToolRun.Refuses("export", Shipped.DriveModel));

    [Fact]
    public void Without_a_compiler_that_works_a_unit_has_its_sources_and_says_why()
    {
        var unit = new Fmu(new CExport(SensorModel.Load(Shipped.DriveModel), "drive"), [new CCompiler([folder.File("absent")], "linux64")]);
        using var bytes = new MemoryStream();
        unit.Write(bytes);

        Assert.Equal([$"A binary for linux64 was not built, since '{folder.File("absent")}' cannot be run."], unit.Failures);
        Assert.Equal(
            ["modelDescription.xml", "sources/drive.c", "sources/drive.h", "sources/drive_fmu.c"],
            new ZipArchive(bytes).Entries.Select(entry => entry.FullName));
    }

    [Fact]
    public void Every_kind_of_model_covariance_member_and_operation_has_C()
    {
        Assert.Equal(
            ["DerivedModel", "FlowModel", "MemoryModel", "RegressionModel"], KindsOf(typeof(SensorModel)).Select(type => type.Name));
        Assert.Equal(["CoregionalCovariance", "CovarianceSum", "CovarianceTerm"], KindsOf(typeof(Covariance)).Select(type => type.Name));
        Assert.All(KindsOf(typeof(Member)), type =>
            Assert.Contains("opinion ask_", CSource.Part($"{type.GetField("KindName").GetValue(null)}_member.c")));
        Assert.All(Enum.GetNames<CovarianceFamily>(), name => Assert.Contains($"case {CText.Constant(name)}:", CSource.Part("kriging.c")));
        Assert.Equal(Enum.GetValues<Operation>().Length, Regex.Count(CSource.Part("formulas.c"), @"case \w+:"));

        static IEnumerable<Type> KindsOf(Type root) =>
            root.Assembly.GetTypes().Where(type => type.IsSubclassOf(root)).OrderBy(type => type.Name);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public async Task What_singles_cost_is_measured_and_a_model_too_exact_for_them_gets_a_warning()
    {
        Installed.Program("cc");
        using var exact = new Plant("a,y", Enumerable.Range(0, 60).Select(row => new object[] { row, Math.Pow(1 + (row / 60.0), 3) }));
        await exact.Fit("--inputs", "a", "--outputs", "y", "--define", "twice = 2 * y");

        ToolRun sound = await ToolRun.Succeeds("export", Shipped.EngineModel, "--c", folder.Root, "--singles");
        ToolRun unsound = await ToolRun.Succeeds("export", exact.ModelPath, "--c", folder.Root, "--singles");

        Assert.Matches(@"NOx \[ppm\] +0\.\d+% +\d\.\d+%", sound.Output);
        Assert.DoesNotContain("warning", sound.Error);
        Assert.All(["y", "twice"], name => Assert.Contains($"precision the interval of '{name}' cannot be trusted", unsound.Error));
    }

    [Theory]
    [InlineData(Target.Gcc)]
    [InlineData(Target.Clang)]
    [Trait("Category", "Slow")]
    public async Task Names_units_levels_and_formulas_stay_text(string compiler)
    {
        string[] names = ["a */ #error x /* [m/*s]", "b??/", "Δ\"p\"\\", "name_x", "NAME_X.", "name x", "1", "\u202Ez"];
        string header = string.Join(',', names.Select(name => $"\"{name.Replace("\"", "\"\"")}\""));
        var random = new Random(1);
        using var plant = new Plant($"{header},kind,y", Enumerable.Range(0, 40).Select(row => (object[])[
            .. names.Select(_ => 1 + random.NextDouble()), row % 2 == 0 ? "*/ x" : "??/", row + random.NextDouble()]));
        SensorModel model =
            await plant.Fit("--inputs", "*", "--outputs", "y", "--where", "kind!=/*", "--define", "\"*/ w\" = y * \"b??/\"");

        Agreement.Of(compiler, model, Readings.From(plant.Path, model)).IsWhole("good");
    }

    [Fact]
    public void No_name_of_a_user_can_clash_with_the_code()
    {
        string header = new CExport(SensorModel.Load(Shipped.DriveModel), "unit").Header;
        string endings = string.Join('|', Regex.Matches(header, @"\b(?:unit|UNIT)(_\w+)").Select(name => name.Groups[1].Value).Distinct());
        IEnumerable<string> parts = typeof(CExport).Assembly.GetManifestResourceNames()
            .Where(name => name.StartsWith("export/", StringComparison.Ordinal)).Select(name => CSource.Part(name["export/".Length..]));

        Assert.Contains("_state", endings);
        Assert.Empty(parts.SelectMany(part => Regex.Matches(part, $@"\b(?!name_|NAME_)\w+({endings})\b"))
            .Select(name => name.Value).Distinct());
    }

    [Fact]
    [Trait("Category", "Slow")]
    public void Two_exports_link_into_one_program_in_C_plus_plus_and_fast_math_is_refused()
    {
        Installed.Program("g++");
        SensorModel model = SensorModel.Load(Shipped.DriveModel);
        new[] { new CExport(model, "first"), new CExport(model, "second", isSingle: true) }.SelectMany(export => export.Files)
            .ToList().ForEach(file => folder.Write(file.Key, file.Value));
        folder.Write("main.cpp", """
            #include "first.h"
            #include "second.h"
            int main() { first_state a; second_state b; first_reset(&a); second_reset(&b); return a.flags + b.flags; }
            """);

        Target.Execute(folder, Target.Gcc, "-Wall", "-Werror", "-pedantic", "main.cpp", "first.c", "second.c", "-lm", "-o", "both");

        Assert.Empty(Target.Execute(folder, folder.File("both")));
        Assert.Contains("without fast math", Target.Execute(folder, "sh", "-c", "! gcc -ffast-math -fsyntax-only first.c 2>&1"));
    }
}
