namespace SoftSensor.Signals.Timing;

/// <summary>
/// Readings in a row that are older than the clock, each later than the one before. Those that are sent again and those from a
/// clock that was set back both look so, but only the first kind has been seen before. The default value is no run.
/// </summary>
internal struct OlderRun
{
    /// <summary>This many new readings show that the clock was set back for good.</summary>
    public const int ReadingsToFollow = 8;

    /// <summary>A live run does not wait for a checkpoint that may be more than this many readings away.</summary>
    private const int MaxReadingsWaited = 256;

    private const double SamePace = 2;

    /// <summary>A redelivery that pauses can look live for a moment, but not this closely over two seconds in a row.</summary>
    private const double SteadyPace = 1.25, SecondsInWindow = 1, WindowsToBeSteady = 2;

    private double end, startArrived, sinceCheckpoint, lastSeen;
    private (double Seconds, double Arrived) window;
    private int newCount, liveWindows;
    private bool isStartOld;

    /// <summary>What the last checkpoint that it passed made of it.</summary>
    private bool? wasSeen;

    public bool IsUnderWay { get; private init; }

    /// <summary>The time of its first reading that may be new.</summary>
    public double Start { get; private set; }

    /// <summary>The time between its last two readings.</summary>
    public double LastStep { get; private set; }

    /// <summary>Whether it arrives as fast as it is taken. What is sent again must come faster, to catch up.</summary>
    public bool IsLive { get; private set; }

    /// <summary>Takes a reading, and returns whether the run has now shown itself to be new.</summary>
    /// <param name="seconds">The reading's time.</param>
    /// <param name="arrived">When it arrived, or NaN.</param>
    /// <param name="hash">Its hash.</param>
    /// <param name="mayBeRecent">Whether it may be one of the recent readings.</param>
    /// <param name="checkpoints">The distant past, or null where the recent readings alone decide.</param>
    public bool Add(double seconds, double arrived, uint hash, bool mayBeRecent, Checkpoints? checkpoints)
    {
        if (!IsUnderWay || seconds < end)
        {
            this = new OlderRun { IsUnderWay = true, isStartOld = true, end = Math.BitDecrement(seconds), window = (seconds, arrived) };
        }
        else if ((LastStep = seconds - end) == 0)
        {
            return false;
        }

        (Start, startArrived) = isStartOld ? (seconds, arrived) : (Start, startArrived);
        IsLive = Ratios.IsNear(seconds - Start, arrived - startArrived, SamePace);
        if (arrived - window.Arrived >= SecondsInWindow)
        {
            liveWindows = Ratios.IsNear(seconds - window.Seconds, arrived - window.Arrived, SteadyPace) ? liveWindows + 1 : 0;
            window = (seconds, arrived);
        }

        bool? isOld = checkpoints is null ? mayBeRecent : Consult(checkpoints, seconds, hash);
        (end, isStartOld) = (seconds, newCount == 0 && isOld == true);
        return isOld == false && !mayBeRecent && ++newCount == ReadingsToFollow;
    }

    /// <summary>Whether the run is old, or null until a checkpoint tells.</summary>
    private bool? Consult(Checkpoints checkpoints, double seconds, uint hash)
    {
        if (checkpoints.Recognises(end, seconds, hash) is { } isSeen)
        {
            // The readings since the last checkpoint were only taken for old on its word.
            (Start, lastSeen) = (!isSeen && wasSeen == true ? lastSeen : Start, seconds);
            (wasSeen, sinceCheckpoint, newCount) = (isSeen, 0, isSeen ? 0 : newCount);
            return isSeen;
        }

        // More readings than there were cannot be the same ones.
        double around = checkpoints.ReadingsAround(seconds);
        return ++sinceCheckpoint > around ? false
            : wasSeen ?? (liveWindows >= WindowsToBeSteady && around > MaxReadingsWaited ? false : null);
    }
}
