namespace SoftSensor.Mqtt.Link;

/// <summary>
/// Sleeps through an estimate's acknowledgement until the next reading comes, so that the two share a wake-up and a write.
/// Some brokers hold that reading back until they hear from us, so each wait in vain puts off the next for much longer.
/// </summary>
/// <param name="waitPastAcknowledgement">Says whether more than an acknowledgement has come within a time.</param>
/// <param name="clock">Times the readings.</param>
internal sealed class SharedWakeUp(Func<TimeSpan, bool> waitPastAcknowledgement, TimeProvider clock)
{
    // Under TCP's own 40 ms, after which it would answer for us, and a reading that was held back would seem prompt.
    private const double LongestMilliseconds = 30;
    private const double FewestGapsToWait = 2, GapsToWait = 4, Smoothing = 1.0 / 16;
    private const int Growth = 8, MostSkipped = 1 << 16;

    private long last = clock.GetTimestamp();
    private double usualGap = LongestMilliseconds;
    private int penalty, toSkip;

    /// <summary>Call it when only one estimate is outstanding. False leaves the ordinary wait to the caller.</summary>
    public bool Wait()
    {
        (long before, last) = (last, clock.GetTimestamp());
        usualGap = double.Lerp(usualGap, Math.Min(clock.GetElapsedTime(before, last).TotalMilliseconds, LongestMilliseconds), Smoothing);
        if (FewestGapsToWait * usualGap > LongestMilliseconds || toSkip > 0)
        {
            toSkip = Math.Max(0, toSkip - 1);
            return false;
        }

        double milliseconds = Math.Min(GapsToWait * Math.Max(1, usualGap), LongestMilliseconds);
        bool hasCome = waitPastAcknowledgement(TimeSpan.FromMilliseconds(milliseconds));
        penalty = hasCome ? Math.Max(0, penalty - 1) : Math.Min(Growth * (penalty + 1), MostSkipped);
        toSkip = hasCome ? 0 : penalty;
        return hasCome;
    }
}
