using System.CommandLine;
using System.Diagnostics;

namespace SoftSensor.Cli.Terminal;

/// <summary>
/// Shows on standard error what a long task is doing: one line that is rewritten in a terminal, and a line every few
/// seconds in a log. A quick task shows nothing. It may be called from any thread.
/// </summary>
internal sealed class ProgressLine(ParseResult parsed) : IProgress<string>, IDisposable
{
    private const string ClearLine = "\r\e[K";
    private readonly TextWriter error = parsed.InvocationConfiguration.Error;
    private readonly bool isTerminal = !Console.IsErrorRedirected && parsed.InvocationConfiguration.Error == Console.Error;
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Lock gate = new();
    private TimeSpan due = TimeSpan.FromSeconds(1);
    private bool drawn;

    public void Report(string value)
    {
        lock (gate)
        {
            if (clock.Elapsed >= due)
            {
                string text = $"{value.Printable()} ({(int)clock.Elapsed.TotalSeconds} s)";
                error.Write(isTerminal ? ClearLine + text : text + error.NewLine);
                drawn = isTerminal;
                due = clock.Elapsed + TimeSpan.FromSeconds(isTerminal ? 0.1 : 5);
            }
        }
    }

    public void Dispose()
    {
        lock (gate)
        {
            error.Write(drawn ? ClearLine : "");
            due = TimeSpan.MaxValue;
        }
    }
}
