using System.Diagnostics;
using System.Text;

namespace SoftSensor.Testing;

/// <summary>A program run in the background, which is killed when disposed of.</summary>
internal sealed class ChildProcess : IDisposable
{
    private readonly StringBuilder output = new();
    private readonly StringBuilder error = new();

    public ChildProcess(string program, IEnumerable<string> arguments, IReadOnlyDictionary<string, string>? environment = null)
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        foreach ((string name, string value) in environment ?? new Dictionary<string, string>())
        {
            start.Environment[name] = value;
        }

        Process = Process.Start(start)!;
        Collect(Process.StandardOutput, output);
        Collect(Process.StandardError, error);
    }

    public Process Process { get; }

    public string Output => Text(output);

    public string Error => Text(error);

    /// <summary>Sends a signal by its name, such as TERM or STOP.</summary>
    public void Signal(string name)
    {
        using Process kill = Process.Start("sh", ["-c", $"kill -{name} {Process.Id}"]);
        kill.WaitForExit();
    }

    public Task Says(string text) => Eventually.True(
        () => Error.Contains(text, StringComparison.Ordinal), () => $"Expected '{text}' in:\n{Error}");

    /// <summary>Sends a signal, and gives the exit status.</summary>
    public async Task<int> EndAsync(string signal = "TERM")
    {
        Signal(signal);
        await Eventually.True(() => Process.HasExited, () => Error);
        return Process.ExitCode;
    }

    public void Dispose()
    {
        Process.Kill();
        Process.WaitForExit();
        Process.Dispose();
    }

    // Reading a pipe blocks a thread, and the pool has few to spare on a small machine.
    private static void Collect(StreamReader pipe, StringBuilder text) => new Thread(() =>
    {
        while (pipe.ReadLine() is { } line)
        {
            lock (text)
            {
                text.Append(line).Append('\n');
            }
        }
    })
    { IsBackground = true }.Start();

    private static string Text(StringBuilder text)
    {
        lock (text)
        {
            return text.ToString();
        }
    }
}
