using System.Globalization;
using System.Runtime.InteropServices;

namespace SoftSensor.Studies.Service;

/// <summary>What all the threads of a process have used, from Linux's own counts. .NET gives the time only to 10 ms.</summary>
internal readonly record struct ProcessUsage(double Microseconds, long WakeUps)
{
    private const string Sleeps = "voluntary_ctxt_switches:";

    public static ProcessUsage operator -(ProcessUsage after, ProcessUsage before) =>
        new(after.Microseconds - before.Microseconds, after.WakeUps - before.WakeUps);

    public static ProcessUsage Of(int process) => FindClock(process, out int clock) == 0 && ReadClock(clock, out Reading time) == 0
        ? new((time.Seconds * 1e6) + (time.Nanoseconds / 1e3), Directory.GetDirectories($"/proc/{process}/task").Sum(SleepsOf))
        : throw new InvalidOperationException("The process has ended.");

    private static long SleepsOf(string thread)
    {
        try
        {
            string line = File.ReadLines($"{thread}/status").First(line => line.StartsWith(Sleeps, StringComparison.Ordinal));
            return long.Parse(line[Sleeps.Length..], CultureInfo.InvariantCulture);
        }
        catch (IOException)
        {
            // The thread has just ended.
            return 0;
        }
    }

    [DllImport("libc", EntryPoint = "clock_getcpuclockid")]
    private static extern int FindClock(int process, out int clock);

    [DllImport("libc", EntryPoint = "clock_gettime")]
    private static extern int ReadClock(int clock, out Reading time);

    private readonly record struct Reading(nint Seconds, nint Nanoseconds);
}
