using System.Runtime.CompilerServices;

namespace SoftSensor.Flow;

/// <summary>Compares one block of readings with an installation's pattern: marks the probes that leave it, or learns a new one.</summary>
/// <param name="records">Each probe's history.</param>
/// <param name="sums">The block's three rows of sums, as <see cref="ProbeHistory"/> keeps them.</param>
/// <param name="sumOfU">The block's sum of the inverse of the bulk speed.</param>
/// <param name="sumOfUU">And of its square.</param>
internal readonly struct PatternReview(ProbeRecord[] records, double[] sums, double sumOfU, double sumOfUU)
{
    /// <summary>Fewer blocks say too little about a probe's noise.</summary>
    public const int JudgedFromBlocks = 4;

    /// <summary>After this many blocks a pattern is fixed, since one that went on learning would follow a drift.</summary>
    public const int LearnedBlocks = 24;

    /// <summary>A probe has moved when it is this many standard errors, and this share of its pattern, away from it.</summary>
    private const double MovedErrors = 3, MovedShare = 0.015;

    /// <summary>And departed at these. A probe that is 4% off moves the flow of 16 probes by about as much as their noise does.</summary>
    private const double DepartedErrors = 4, DepartedShare = 0.04;

    /// <summary>
    /// A valve moves the other probes too, so it must also be this many times as far off as they are beyond their noise: the
    /// first in any case, and the second unless it is plainly off.
    /// </summary>
    private const double OverOthers = 5, FarOverOthers = 12;

    /// <summary>Probes that leave together by less than this are taken to show a change of the flow.</summary>
    private const double PlainShare = 0.1;

    /// <summary>A share may change by this when the flow changes by a factor of e, as much as the wall laws' profile itself does.</summary>
    private const double SharePerLogFlow = 0.015;

    /// <summary>More slack would hide a valve's move, which changes the flow too. Beyond it the pattern is learned again.</summary>
    private const double MaxSlack = 0.01;

    /// <summary>A share near zero, as in separated flow, is judged as if it were this large.</summary>
    private const double MinSize = 0.25;

    /// <summary>The weight of each new block in a probe's response to the flow, which so covers about 50 readings.</summary>
    private const double ResponseRate = 0.25;

    /// <summary>A departed probe is cleared after this many blocks back at its pattern, which one only passing through is not.</summary>
    private const int BlocksToClear = 3;

    /// <summary>A departure that is this old, and this large, was not the first sign of a valve's move, and outlives the pattern.</summary>
    private const int SettledBlocks = 12;
    private const double SettledShare = 0.08;

    private const double PerReading = 1.0 / ProbeHistory.BlockLength;

    /// <summary>Up to this many probes may go wrong at once. More that move together show that the flow has changed.</summary>
    private int MaxTogether => Math.Max(2, records.Length / 5);

    /// <summary>Leaves room within the half of the probes that a reading may lose.</summary>
    private int MaxFaulty => records.Length / 4;

    public static double SizeOf(in ProbeRecord record) => double.MaxNative(Math.Abs(record.Pattern), MinSize);

    /// <param name="faulty">How many probes were faulty before.</param>
    /// <param name="learnedU">The inverse of the bulk speed at which the pattern was learned.</param>
    /// <returns>How many are faulty now.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Run(int faulty, ref double learnedU)
    {
        double u = double.Sqrt(sumOfUU * PerReading);
        double slack = learnedU > 0 ? Math.Min(SharePerLogFlow * Math.Abs(Math.Log(u / learnedU)), MaxSlack) : 0;
        double toShare = TrackResponses(out int blocks, out int stuck);
        if (faulty > 0 || stuck > 0 || AnyMoved(toShare, slack))
        {
            toShare = MedianScale();
            if (!UpdateVerdicts(toShare, slack, faulty, stuck))
            {
                ResetPattern();
                return CountFaulty();
            }

            faulty = CountFaulty();
        }

        learnedU += blocks < LearnedBlocks ? (u - learnedU) / (blocks + 1) : 0;
        Learn(toShare);
        return faulty;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private FlowResponse BlockOf(int probe)
    {
        int width = (int)((uint)sums.Length / 3);
        return new FlowResponse(
            sums[probe] * PerReading,
            sums[width + probe] * PerReading,
            sums[(2 * width) + probe] * PerReading,
            sumOfU * PerReading,
            sumOfUU * PerReading);
    }

    /// <returns>What turns a sum into a share on the pattern's scale, if no probe has moved.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double TrackResponses(out int blocks, out int stuck)
    {
        (double patterns, double total, blocks, stuck) = (0, 0, 0, 0);
        for (int probe = 0; probe < records.Length; probe++)
        {
            ref ProbeRecord record = ref records[probe];
            if (!double.IsNaN(sums[probe]))
            {
                record.Response = record.Response.Towards(BlockOf(probe), record.Response.UU > 0 ? ResponseRate : 1);
                stuck += record.Verdict != ProbeVerdict.Stuck && IsStuck(record) ? 1 : 0;
                if (record.Blocks > 0)
                {
                    (patterns, total, blocks) = (patterns + record.Pattern, total + sums[probe], Math.Max(blocks, record.Blocks));
                }
            }
        }

        return patterns > 0 && total > 0 ? patterns / total : PerReading;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsStuck(in ProbeRecord record) => record.Response.IsStuck() && record.Blocks >= JudgedFromBlocks;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool AnyMoved(double toShare, double slack)
    {
        for (int probe = 0; probe < records.Length; probe++)
        {
            if (IsOff(probe, toShare, MovedErrors, MovedShare + slack))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>False for a probe with no value or no pattern. A spike scatters its own block, so it does not count.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsOff(int probe, double toShare, double errors, double share)
    {
        ref readonly ProbeRecord record = ref records[probe];
        double offset = (sums[probe] * toShare) - record.Pattern;
        return Math.Abs(offset) > share * SizeOf(record) && record.Blocks >= JudgedFromBlocks
            && offset * offset > errors * errors * Math.Max(record.Jitter, BlockOf(probe).ShareVariance / (ProbeHistory.BlockLength - 1));
    }

    /// <summary>A wrong probe changes the bulk speed, and so every share. The median probe shows by how much.</summary>
    private double MedianScale()
    {
        Span<double> scales = stackalloc double[records.Length];
        int count = 0;
        for (int probe = 0; probe < records.Length; probe++)
        {
            if (records[probe] is { Blocks: > 0, Pattern: > MinSize, Verdict: ProbeVerdict.Good } && sums[probe] > MinSize)
            {
                scales[count++] = records[probe].Pattern / sums[probe];
            }
        }

        scales[..count].Sort();
        return count == 0 ? PerReading : scales[count / 2];
    }

    /// <returns>False if so many probes have moved that the pattern no longer holds.</returns>
    private bool UpdateVerdicts(double toShare, double slack, int faulty, int stuck)
    {
        int moved = 0;
        for (int probe = 0; probe < records.Length; probe++)
        {
            bool counts = records[probe].Verdict != ProbeVerdict.Stuck && !IsSettled(records[probe]);
            moved += counts && IsOff(probe, toShare, MovedErrors, MovedShare + slack) ? 1 : 0;
        }

        if (moved > MaxTogether)
        {
            return false;
        }

        double others = OthersOffset(toShare);
        double limit = Math.Max(Math.Max(DepartedShare + slack, OverOthers * others), Math.Min(FarOverOthers * others, PlainShare));
        for (int probe = 0; probe < records.Length; probe++)
        {
            ref ProbeRecord record = ref records[probe];
            bool wasGood = record.Verdict == ProbeVerdict.Good;
            if (!double.IsNaN(sums[probe]) && (!wasGood || faulty < MaxFaulty))
            {
                bool isOff = IsOff(probe, toShare, DepartedErrors, limit);
                UpdateVerdict(ref record, sums[probe] * toShare, isOff, stuck <= MaxTogether && IsStuck(record), slack);
                faulty += wasGood && record.Verdict != ProbeVerdict.Good ? 1 : 0;
            }
        }

        return true;
    }

    /// <summary>The RMS offset, beyond their noise, of the good probes other than the worst and those that are plainly off.</summary>
    private double OthersOffset(double toShare)
    {
        (int count, double squares, double worst) = (0, 0, 0);
        for (int probe = 0; probe < records.Length; probe++)
        {
            ref readonly ProbeRecord record = ref records[probe];
            double size = SizeOf(record), offset = (sums[probe] * toShare) - record.Pattern;
            if (record is { Verdict: ProbeVerdict.Good, Blocks: > 0 } && Math.Abs(offset) < PlainShare * size)
            {
                double square = ((offset * offset) - (record.Jitter / 2)) / (size * size);
                (count, squares, worst) = (count + 1, squares + square, Math.Max(worst, square));
            }
        }

        return Math.Sqrt(Math.Max(squares - worst, 0) / Math.Max(count - 1, 1));
    }

    private static void UpdateVerdict(ref ProbeRecord record, double share, bool isOff, bool isStuck, double slack)
    {
        if (isStuck || record.Verdict == ProbeVerdict.Stuck)
        {
            // It may have been stuck while its pattern was learned, so once it follows the flow it starts again.
            record = record.Response.FollowsFlow() ? default : record with { Verdict = ProbeVerdict.Stuck };
        }
        else if (isOff && record.WasContradicted && Math.Abs(share - 1) < Math.Abs(record.Pattern - 1))
        {
            // A probe that was wrong from the start has been repaired.
            record = default;
        }
        else if (isOff)
        {
            record.DepartedBlocks = record.Verdict == ProbeVerdict.Good ? 1 : Math.Min(record.DepartedBlocks + 1, SettledBlocks);
            record.Gain = Math.Abs(record.Pattern) > MinSize ? share / record.Pattern : 1;
            (record.Verdict, record.AgreeingBlocks) = (ProbeVerdict.Departed, 0);
        }
        else if (record is { Verdict: ProbeVerdict.Departed, Blocks: >= JudgedFromBlocks })
        {
            // Half the distance that marked it, so that a probe near that limit does not come and go.
            double limit = Math.Max((DepartedShare + slack) * SizeOf(record), DepartedErrors * Math.Sqrt(record.Jitter)) / 2;
            record.AgreeingBlocks = Math.Abs(share - record.Pattern) < limit ? record.AgreeingBlocks + 1 : 0;
            record.Verdict = record.AgreeingBlocks >= BlocksToClear ? ProbeVerdict.Good : ProbeVerdict.Departed;
        }
    }

    private static bool IsSettled(in ProbeRecord record) =>
        record is { Verdict: ProbeVerdict.Departed, DepartedBlocks: >= SettledBlocks, Gain: > MinSize }
        && Math.Abs(record.Gain - 1) > SettledShare;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Learn(double toShare)
    {
        for (int probe = 0; probe < records.Length; probe++)
        {
            ref ProbeRecord record = ref records[probe];
            double share = sums[probe] * toShare;

            // A fault that has outlived the last pattern is taken to keep its gain.
            bool isCarried = record is { Verdict: ProbeVerdict.Departed, Blocks: < JudgedFromBlocks };
            if (double.IsNaN(share) || (record.Verdict != ProbeVerdict.Good && !isCarried))
            {
                continue;
            }

            share = isCarried ? share / record.Gain : share;
            double jump = share - record.Last;
            record.Last = share;
            if (record.Blocks == LearnedBlocks)
            {
                record.Jitter += (Clipped(jump * jump, record) - record.Jitter) * (1.0 / LearnedBlocks);
                continue;
            }

            // A block in which a fault begins must not make the probe seem noisy.
            double square = record.Blocks < JudgedFromBlocks ? jump * jump : Clipped(jump * jump, record);
            record.Jitter += record.Blocks > 0 ? (square - record.Jitter) / record.Blocks : 0;
            record.Pattern += (share - record.Pattern) / ++record.Blocks;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Clipped(double square, in ProbeRecord record) =>
        double.MinNative(square, (MovedErrors * MovedErrors * record.Jitter) + (MovedShare * MovedShare));

    /// <summary>Drops the pattern, but not the faults that a valve cannot have removed.</summary>
    private void ResetPattern()
    {
        foreach (ref ProbeRecord record in records.AsSpan())
        {
            record = record.Verdict == ProbeVerdict.Stuck || IsSettled(record) ? record with { Blocks = 0, Jitter = 0 } : default;
        }
    }

    private int CountFaulty()
    {
        int count = 0;
        foreach (ref readonly ProbeRecord record in records.AsSpan())
        {
            count += record.Verdict == ProbeVerdict.Good ? 0 : 1;
        }

        return count;
    }
}
