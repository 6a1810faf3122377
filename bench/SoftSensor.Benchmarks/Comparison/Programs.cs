using System.Diagnostics;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Benchmarks.Comparison;

/// <summary>Runs other programs, from the root of the checkout.</summary>
internal static class Programs
{
    /// <summary>The tool as a user gets it: published, and so compiled ahead of time.</summary>
    public static string Tool => field ??= Publish("src/SoftSensor.Cli", "softsensor", $"tool-{64 * Simd.Count}");

    public static Process Start(string program, params IEnumerable<string> arguments) =>
        Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;

    /// <summary>Returns what a program prints, or throws with that if it fails.</summary>
    public static string Run(string program, params IEnumerable<string> arguments)
    {
        using Process process = Start(program, arguments);
        Task<string> errors = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0
            ? output
            : throw new InvalidOperationException($"{program} {string.Join(' ', arguments)} failed:\n{output}{errors.Result}");
    }

    /// <summary>Runs a program that prints lines of a name followed by numbers.</summary>
    public static Dictionary<string, double[]> Ask(string program, params IEnumerable<string> arguments) =>
        Run(program, arguments).Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split(' '))
            .ToDictionary(words => words[0], words => NumberFile.Parse(words[1..]));

    /// <summary>Publishes a project apart from the solution's own build, and returns the path of its program.</summary>
    public static string Publish(string project, string program, string variant, params IEnumerable<string> options)
    {
        string folder = Path.GetFullPath($"artifacts/{variant}");
        Run("dotnet", ["publish", project, "-v", "quiet", "--artifacts-path", $"artifacts/build/{variant}", "-o", folder, .. options]);
        return Path.Combine(folder, program);
    }
}
