using System.Diagnostics;

namespace SoftSensor.Cli.Serving;

/// <summary>A fixed timetable for sending. A late sender catches up, so the rate holds on average however coarse the timer.</summary>
internal sealed class Pace(double perSecond)
{
    private readonly long start = Stopwatch.GetTimestamp();

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(start);

    /// <summary>When the message with this number is due, as a <see cref="Stopwatch"/> timestamp.</summary>
    public long DueAt(long number) => start + (long)(number / perSecond * Stopwatch.Frequency);

    public bool IsDue(long number) => Stopwatch.GetTimestamp() >= DueAt(number);

    public void WaitFor(long number, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        while (!IsDue(number))
        {
            double milliseconds = Stopwatch.GetElapsedTime(Stopwatch.GetTimestamp(), DueAt(number)).TotalMilliseconds;
            cancellation.WaitHandle.WaitOne((int)Math.Clamp(Math.Ceiling(milliseconds), 1, 1000));
            cancellation.ThrowIfCancellationRequested();
        }
    }
}
