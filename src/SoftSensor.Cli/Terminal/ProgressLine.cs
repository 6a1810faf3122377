using System.CommandLine;
using System.Diagnostics;

namespace SoftSensor.Cli.Terminal;

/// <summary>
/// Shows on standard error what a long task is doing: one line that is rewritten in a terminal, and a line every few
/// seconds in a log. A quick task shows nothing. It may be called from any thread.
/// </summary>
internal sealed class ProgressLine(ParseResult parsed) : IProgress<string>, IDisposable
{
    private readonly TextWriter error = parsed.InvocationConfiguration.Error;
    private readonly bool isTerminal = !Console.IsErrorRedirected && parsed.InvocationConfiguration.Error == Console.Error;
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Lock gate = new();
    private TimeSpan due = TimeSpan.FromSeconds(1);
    private int drawn;

    // A Windows console may print an escape sequence and not obey it.
    private string ClearLine => OperatingSystem.IsWindows() ? $"\r{new string(' ', drawn)}\r" : "\r\e[K";

    public void Report(string value)
    {
        lock (gate)
        {
            if (clock.Elapsed >= due)
            {
                string text = $"{value.Printable()} ({(int)clock.Elapsed.TotalSeconds} s)";
                error.Write(isTerminal ? ClearLine + text : text + error.NewLine);
                drawn = isTerminal ? text.Length : 0;
                due = clock.Elapsed + TimeSpan.FromSeconds(isTerminal ? 0.1 : 5);
            }
        }
    }

    public void Dispose()
    {
        lock (gate)
        {
            error.Write(drawn > 0 ? ClearLine : "");
            due = TimeSpan.MaxValue;
        }
    }
}
