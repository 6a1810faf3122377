using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;
using SoftSensor.Calibration.Export;

namespace SoftSensor.Cli.Tests.Export;

/// <summary>What exported C made of one reading.</summary>
internal sealed record Answer(Estimate[] Estimates, Quality Quality, uint Flags, Quality[] Qualities)
{
    /// <summary>Reads the estimates, the quality, the flags, and each output's own quality unless there is only one.</summary>
    public static Answer Of(double[] row, int outputs) => new(
        [.. row[..(3 * outputs)].Chunk(3).Select(three => new Estimate(three[0], three[1], three[2]))],
        (Quality)row[3 * outputs], (uint)row[(3 * outputs) + 1],
        outputs == 1 ? [(Quality)row[3]] : [.. row[^outputs..].Select(quality => (Quality)quality)]);
}

/// <summary>A run of exported C. The stack and the flash are measured only on the Cortex-M4.</summary>
internal sealed record Outcome(Answer[] Answers, int StateBytes, int StackBytes, long FlashBytes, string[] InputNames);

/// <summary>Compiles exported C with an independent compiler, and runs it here or on an emulated Cortex-M4.</summary>
internal static class Target
{
    public const string Gcc = "gcc", Clang = "clang", CortexM4 = "arm-none-eabi-gcc", Name = "unit";

    private static readonly string[] Strict =
    [
        "-std=c99", "-Wall", "-Wextra", "-Werror", "-pedantic", "-Wconversion", "-Wshadow", "-Wdouble-promotion", "-Wfloat-equal",
        "-Wcast-qual", "-Wstrict-prototypes", "-Wmissing-prototypes", "-Wundef", "-Wvla", "-Wswitch-enum",
    ];

    private static readonly string[] Sanitized = ["-O1", "-fsanitize=address,undefined,float-cast-overflow", "-fno-sanitize-recover=all"];

    private static readonly string[] ForM4 = ["-O2", "-mcpu=cortex-m4", "-mthumb", "-mfloat-abi=hard", "-mfpu=fpv4-sp-d16"];

    /// <param name="compiler">One of the constants.</param>
    /// <param name="export">The C, under <see cref="Name"/>.</param>
    /// <param name="readings">The time, the inputs and any conditions of each.</param>
    public static Outcome Run(string compiler, CExport export, IEnumerable<double[]> readings)
    {
        Require(compiler);
        using var folder = new TempFolder();
        folder.Write($"{Name}.c", export.Source);
        folder.Write($"{Name}.h", export.Header);
        File.WriteAllBytes(folder.File("readings"), MemoryMarshal.AsBytes<double>([.. readings.SelectMany(reading => reading)]));
        string[] options = compiler == CortexM4 ? ForM4 : Sanitized;
        string[] program = ["-I.", Support("driver.c"), $"{Name}.o", "-lm", "-o", "driver"];
        Execute(folder, compiler, [.. Strict, .. options, "-c", $"{Name}.c"]);
        if (compiler == Gcc)
        {
            // Some warnings come only from the optimiser.
            Execute(folder, compiler, [.. Strict, "-O3", "-S", $"{Name}.c"]);
        }

        (string printed, long flash) = ("", 0);
        if (compiler == CortexM4)
        {
            string[] board = ["--specs=rdimon.specs", "-Wl,--section-start=.vectors=0", Support("cortex_m4.c")];
            Execute(folder, compiler, [.. options, .. board, .. program]);
            printed = Execute(
                folder, "qemu-system-arm", "-M", "mps2-an386", "-nographic", "-nic", "none", "-semihosting", "-kernel", "driver");
            flash = Flash(folder);
        }
        else
        {
            Execute(folder, compiler, [.. options, .. program]);
            printed = Execute(folder, folder.File("driver"));
        }

        int outputs = export.Model.Outputs.Count;
        double[] numbers = [.. MemoryMarshal.Cast<byte, double>(File.ReadAllBytes(folder.File("results")))];
        string[] parts = printed.Split('\n', 2);
        int[] sizes = [.. parts[0].Split(' ').Select(size => int.Parse(size, CultureInfo.InvariantCulture))];
        Answer[] answers = [.. numbers.Chunk((4 * outputs) + 2).Select(row => Answer.Of(row, outputs))];
        return new(answers, sizes[0], sizes[1], flash, parts[1].Split('\u001f')[..^1]);
    }

    /// <summary>Skips the test unless a compiler is installed with the libraries that we link, which are packaged apart.</summary>
    public static void Require(string compiler)
    {
        using var folder = new TempFolder();
        folder.Write("empty.c", "int main(void) { return 0; }");
        string options = string.Join(' ', compiler == CortexM4 ? [.. ForM4, "--specs=rdimon.specs"] : Sanitized);
        string printed = Execute(folder, "sh", "-c", $"'{Installed.Program(compiler)}' {options} empty.c 2>&1 && echo linked; true");
        Assert.SkipUnless(printed.EndsWith("linked\n", StringComparison.Ordinal), $"Needs the libraries of {compiler} to be installed.");
    }

    /// <summary>Runs a program in a folder, and gives what it printed. It must succeed.</summary>
    public static string Execute(TempFolder folder, string program, params string[] arguments)
    {
        var start = new ProcessStartInfo(Path.IsPathRooted(program) ? program : Installed.Program(program), arguments)
        {
            WorkingDirectory = folder.Root,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.Environment["ASAN_OPTIONS"] = "detect_leaks=0";
        using Process process = Process.Start(start);
        Task<string> output = process.StandardOutput.ReadToEndAsync(), error = process.StandardError.ReadToEndAsync();
        if (!process.WaitForExit(TimeSpan.FromMinutes(5)))
        {
            process.Kill();
        }

        Assert.True(process.HasExited && process.ExitCode == 0, $"{program} failed:\n{output.Result}{error.Result}");
        return output.Result;
    }

    private static string Support(string name) => Repository.File($"tests/export/{name}");

    /// <summary>The size of the two functions with all that they need of the libraries. Our part has no writable data.</summary>
    private static long Flash(TempFolder folder)
    {
        Execute(folder, CortexM4, [
            .. ForM4, "--specs=nano.specs", "-nostartfiles", $"-Wl,-e,{Name}_update,-u,{Name}_reset,--gc-sections",
            $"{Name}.o", "-lm", "-o", "alone"]);
        long[] own = Sizes($"{Name}.o");
        Assert.Equal([0, 0], own[1..]);
        return Sizes("alone")[..2].Sum();

        long[] Sizes(string file) => [.. Execute(folder, "arm-none-eabi-size", file).Split('\n')[1].Split('\t')[..3]
            .Select(size => long.Parse(size, CultureInfo.InvariantCulture))];
    }
}
