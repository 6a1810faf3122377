using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;

namespace SoftSensor.Calibration.Export;

/// <summary>A C compiler that takes gcc's options, and the platform that it makes libraries for, as FMI 2.0 names it.</summary>
/// <param name="Command">The program, and any options that always follow it.</param>
/// <param name="Platform">Such as <c>linux64</c>.</param>
internal sealed record CCompiler(string[] Command, string Platform)
{
    public const string Windows = "win64";

    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(10);

    /// <summary>Those that may build for this machine: the one that <c>CC</c> names, and the first on the path.</summary>
    public static IEnumerable<CCompiler> Native => new[] { Named, Find(Here, "cc", "gcc", "clang") }.OfType<CCompiler>();

    /// <summary>Most simulators run on Windows, so MinGW is worth looking for elsewhere too.</summary>
    public static IEnumerable<CCompiler> All =>
        !OperatingSystem.IsWindows() && Find(Windows, "x86_64-w64-mingw32-gcc") is { } mingw ? Native.Append(mingw) : Native;

    public string Extension => Platform == Windows ? ".dll" : OperatingSystem.IsMacOS() ? ".dylib" : ".so";

    private static string Here => OperatingSystem.IsWindows() ? Windows : OperatingSystem.IsMacOS() ? "darwin64" : "linux64";

    private static CCompiler? Named => Environment.GetEnvironmentVariable("CC") is { } named && !string.IsNullOrWhiteSpace(named)
        ? new(File.Exists(named) ? [Path.GetFullPath(named)] : named.Split(' ', StringSplitOptions.RemoveEmptyEntries), Here)
        : null;

    /// <summary>Compiles some files in a folder of their own, and hands over the library's path, and its handle if it is native.</summary>
    /// <exception cref="CompilerException">The compiler cannot be run, fails, or builds for another machine.</exception>
    public T Build<T>(IReadOnlyDictionary<string, string> files, string[] options, Func<string, nint, T> use)
    {
        (DirectoryInfo? folder, nint handle) = (null, 0);
        try
        {
            folder = Directory.CreateTempSubdirectory("softsensor-");
            foreach ((string name, string text) in files)
            {
                File.WriteAllText(Path.Combine(folder.FullName, name), text);
            }

            // A library that needs MinGW's own would not load on a machine without it.
            string linking = Platform == Windows ? "-static" : "-fPIC", library = Path.Combine(folder.FullName, "library" + Extension);
            IEnumerable<string> sources = files.Keys.Where(name => name.EndsWith(".c", StringComparison.Ordinal));
            Run(folder, ["-std=c99", "-O2", "-shared", linking, .. options, .. sources, "-lm", "-o", library]);

            // Those who write firmware often have a cross-compiler in CC.
            return Platform != Here || NativeLibrary.TryLoad(library, out handle)
                ? use(library, handle)
                : throw new CompilerException($"what '{Command[0]}' builds cannot be loaded on this machine");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new CompilerException($"the folder for temporary files, '{Path.GetTempPath()}', cannot be used");
        }
        finally
        {
            NativeLibrary.Free(handle);
            folder?.Delete(recursive: true);
        }
    }

    private static CCompiler? Find(string platform, params string[] names) => names
        .SelectMany(name => (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .Where(Path.IsPathFullyQualified)
            .Select(folder => Path.Combine(folder, OperatingSystem.IsWindows() ? name + ".exe" : name)))
        .FirstOrDefault(File.Exists) is { } path ? new([path], platform) : null;

    private void Run(DirectoryInfo folder, string[] arguments)
    {
        var start = new ProcessStartInfo(Command[0], [.. Command[1..], .. arguments])
        {
            WorkingDirectory = folder.FullName,
            RedirectStandardError = true,
        };
        try
        {
            using Process process = Process.Start(start)!;
            Task<string> errors = process.StandardError.ReadToEndAsync();
            if (!process.WaitForExit(Patience))
            {
                process.Kill(entireProcessTree: true);
                throw new CompilerException($"'{Command[0]}' took over {Patience.TotalMinutes} minutes");
            }

            if (process.ExitCode != 0)
            {
                string[] lines = errors.Result.Split('\n', StringSplitOptions.TrimEntries);
                string said = Array.Find(lines, line => line.Contains("error", StringComparison.Ordinal)) ?? lines[0];
                throw new CompilerException($"'{Command[0]}' ended with status {process.ExitCode}{(said is "" ? "" : $": {said}")}");
            }
        }
        catch (Win32Exception)
        {
            throw new CompilerException($"'{Command[0]}' cannot be run");
        }
    }
}

/// <summary>Exported C could not be compiled or loaded. Its message is the cause, as part of a sentence.</summary>
internal sealed class CompilerException(string cause) : Exception(cause);
