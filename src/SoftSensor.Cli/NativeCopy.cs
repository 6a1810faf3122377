using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SoftSensor.Cli;

/// <summary>The NativeAOT build that NativeCopy.targets may have put beside the tool, because it starts much sooner.</summary>
internal static partial class NativeCopy
{
    /// <summary>Replaces this process with the copy. Returns unless that was built for this system and its widest vectors.</summary>
    public static void RunIfSuited(string[] args)
    {
        // A command that uses the network stays with the shared runtime, which gets security updates.
        string program = AppContext.BaseDirectory + "native/softsensor", label = program + ".txt";
        if (args is not ["run" or "demo" or "explore" or "replay" or "latency", ..] && File.Exists(label) && Suits(File.ReadAllText(label)))
        {
            RemoveDiagnosticPorts();
            _ = Replace(program, [program, .. args, null]);
        }
    }

    private static bool Suits(string label) => label.Trim().Split(' ') is [string system, "glibc", string version, string bits]
        && system == RuntimeInformation.RuntimeIdentifier && version == Marshal.PtrToStringUTF8(LibraryVersion())
        && bits == (Vector512.IsHardwareAccelerated ? "512" : Vector256.IsHardwareAccelerated ? "256" : "128");

    // The runtime removes them only when it ends. Their names hold the process's id and the time of its start.
    private static void RemoveDiagnosticPorts()
    {
        const int StartTimeField = 20;
        string status = File.ReadAllText("/proc/self/stat");
        string id = $"{Environment.ProcessId}-{status[status.LastIndexOf(')')..].Split(' ')[StartTimeField]}";
        string[] ports = [$"dotnet-diagnostic-{id}-socket", $"clr-debug-pipe-{id}-in", $"clr-debug-pipe-{id}-out"];
        Array.ForEach(ports, port => _ = Remove(Path.GetTempPath() + port));
    }

    [LibraryImport("libc", EntryPoint = "gnu_get_libc_version")]
    private static partial nint LibraryVersion();

    [LibraryImport("libc", EntryPoint = "execv", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Replace(string program, string?[] arguments);

    [LibraryImport("libc", EntryPoint = "unlink", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Remove(string path);
}
