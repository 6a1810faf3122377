namespace SoftSensor.Flow;

internal enum ProbeState : byte
{
    Sound,
    Missing,
    Suspect,
}

/// <summary>Finds the probes to leave out of a reading that is not plainly clean, and measures the reading without them.</summary>
internal sealed class ProbeScreen(FlowTables tables, FlowWeights weights, ReadingPass pass)
{
    /// <summary>Beyond the probes outside the range of real flows, this many more are tried.</summary>
    private const int SubtleTrials = 3;

    /// <summary>The threshold for a probe outside the range of real flows, which needs little more evidence.</summary>
    private const double OutOfRangeThreshold = 6;

    private readonly LeftOutProbes leftOut = new(tables);
    private readonly ProbeState[] states = new ProbeState[tables.Count];
    private readonly double[] sizes = new double[tables.Count];
    private readonly int[] tried = new int[tables.Count];

    // Half the probes must remain, so that the sound ones are never outvoted.
    private readonly int mostLeftOut = Math.Min(tables.Count / 2, tables.Count - 3);

    public ReadOnlySpan<ProbeState> States => states;

    public int Freedom => Math.Max(weights.Freedom - leftOut.Count, 1);

    /// <inheritdoc cref="LeftOutProbes.AddedVariance"/>
    public double AddedVariance => leftOut.AddedVariance(pass);

    /// <param name="speeds">The reading.</param>
    /// <param name="reading">The signature that the pass has just given it, and afterwards that of its sound probes.</param>
    /// <returns>False if too few probes remain.</returns>
    public bool Measure(ReadOnlySpan<double> speeds, ref Signature reading)
    {
        // With every probe in the range of real flows there is no gross fault, and the pass need not be run again.
        bool isStream = double.IsFinite(reading.WorstMisfit) && pass.Regime.Lowest > 0.05 && Math.Abs(reading.Bulk) < Plausibility.FastestBulk;
        if (isStream)
        {
            Array.Clear(states);
            leftOut.Clear();
            speeds.CopyTo(pass.Speeds);
        }
        else
        {
            isStream = MarkGrossFaults(speeds);
            if (!MeasureSound(speeds, out reading))
            {
                return false;
            }
        }

        return !isStream || !MarkContradictions(speeds, reading) || MeasureSound(speeds, out reading);
    }

    /// <summary>Marks what needs no kriging to see: a probe far faster than the rest, or dead in a stream.</summary>
    /// <returns>Whether the fluid plainly moves one way. In still fluid the noise has both signs, and a probe may well read zero.</returns>
    private bool MarkGrossFaults(ReadOnlySpan<double> speeds)
    {
        for (int probe = 0; probe < speeds.Length; probe++)
        {
            states[probe] = !double.IsFinite(speeds[probe]) ? ProbeState.Missing
                : Math.Abs(speeds[probe]) > Plausibility.FastestSpeed ? ProbeState.Suspect
                : ProbeState.Sound;
        }

        double typical = UpperQuartile(speeds);
        double dead = 0.01 * typical, wild = 12 * (typical + tables.QuietSpeed);
        int forward = 0, backward = 0;
        for (int probe = 0; probe < speeds.Length; probe++)
        {
            if (states[probe] == ProbeState.Sound && Math.Abs(speeds[probe]) <= wild)
            {
                forward += speeds[probe] > dead ? 1 : 0;
                backward += speeds[probe] < -dead ? 1 : 0;
            }
        }

        bool isStream = typical > 4 * tables.QuietSpeed && 4 * Math.Min(forward, backward) < Math.Max(forward, backward);
        for (int probe = 0; probe < speeds.Length; probe++)
        {
            double size = Math.Abs(speeds[probe]);
            if (states[probe] == ProbeState.Sound && (size > wild || (isStream && size < dead)))
            {
                states[probe] = ProbeState.Suspect;
            }
        }

        return isStream;
    }

    private double UpperQuartile(ReadOnlySpan<double> speeds)
    {
        int count = 0;
        for (int probe = 0; probe < speeds.Length; probe++)
        {
            if (states[probe] == ProbeState.Sound)
            {
                sizes[count++] = Math.Abs(speeds[probe]);
            }
        }

        sizes.AsSpan(0, count).Sort();
        return count == 0 ? 0 : sizes[3 * (count - 1) / 4];
    }

    private bool MeasureSound(ReadOnlySpan<double> speeds, out Signature reading)
    {
        reading = default;
        leftOut.Clear();
        double sum = 0;
        for (int probe = 0; probe < speeds.Length; probe++)
        {
            if (states[probe] == ProbeState.Sound)
            {
                sum += speeds[probe];
            }
            else if (leftOut.Count < mostLeftOut && leftOut.CanAdd(probe))
            {
                leftOut.Add(probe);
            }
            else
            {
                return false;
            }
        }

        Span<double> filled = pass.Speeds;
        for (int probe = 0; probe < speeds.Length; probe++)
        {
            filled[probe] = states[probe] == ProbeState.Sound ? speeds[probe] : sum / (speeds.Length - leftOut.Count);
        }

        pass.Run(filled, out reading);

        // The predictions depend slightly on the Reynolds number, and it on them. Two rounds settle both.
        for (int round = 0; round < 2 && leftOut.Count > 0; round++)
        {
            Refill(out reading);
        }

        return true;
    }

    private void Refill(out Signature reading)
    {
        leftOut.Predict(pass);
        pass.Run(pass.Speeds, out reading);
    }

    /// <summary>
    /// Leaves out the worst probe, then the next, and keeps the longest run whose last probe contradicts what is left.
    /// Testing one probe at a time would let two faults hide each other.
    /// </summary>
    /// <returns>Whether the pass was disturbed, so that the reading must be measured again.</returns>
    private bool MarkContradictions(ReadOnlySpan<double> speeds, Signature reading)
    {
        int count = 0, confirmed = 0, subtle = 0;
        while (!reading.IsClean(pass.Regime, weights.SuspectThreshold) && subtle < SubtleTrials && leftOut.Count < mostLeftOut && leftOut.Count + 1 < weights.Freedom
            && FindWorst(reading.Bulk, out bool outOfRange) is >= 0 and int probe)
        {
            double misfit = leftOut.MisfitOf(probe, pass.Residuals[probe]);
            (tried[count++], states[probe]) = (probe, ProbeState.Suspect);
            subtle += outOfRange ? 0 : 1;
            leftOut.Add(probe);
            Refill(out reading);
            bool isSlow = (speeds[probe] - pass.Speeds[probe]) * reading.Bulk < 0;
            if (Contradicts(misfit - (isSlow ? weights.SuspectThreshold * reading.WakeMisfit(weights.Points[probe]) : 0), outOfRange, reading))
            {
                confirmed = count;
            }
        }

        // A sound probe between two wrong ones can look the worst of the three, but it agrees with what is left.
        for (int k = 0; k < count; k++)
        {
            int probe = tried[k];
            if (k >= confirmed || (k < confirmed - 1 && Math.Abs(speeds[probe] - pass.Speeds[probe]) < 0.08 * Math.Abs(pass.Speeds[probe])))
            {
                states[probe] = ProbeState.Sound;
            }
        }

        return count > 0;
    }

    private bool Contradicts(double misfit, bool outOfRange, in Signature rest)
    {
        double scatter = rest.Misfit / Freedom;
        return rest.UnexplainedMisfit(pass.Regime, tables.FloorAllowance) <= 0 && misfit > (outOfRange
            ? OutOfRangeThreshold * (rest.LeastMisfit() + scatter + (4 * rest.Node.QuietMisfit))
            : weights.SuspectThreshold * (rest.ExpectedMisfit(pass.Regime) + scatter));
    }

    /// <summary>The sound probe with the largest misfit, taking those outside the range of real flows first; or -1.</summary>
    private int FindWorst(double bulk, out bool outOfRange)
    {
        (int worst, double largest, double inverse) = (-1, 0, 1 / bulk);
        outOfRange = false;
        ReadOnlySpan<double> ratios = pass.Ratios, residuals = pass.Residuals;
        ref readonly Regime regime = ref pass.Regime;
        for (int probe = 0; probe < states.Length; probe++)
        {
            if (states[probe] == ProbeState.Sound && leftOut.CanAdd(probe))
            {
                double misfit = leftOut.MisfitOf(probe, residuals[probe]), multiple = ratios[probe] * inverse;
                bool outside = multiple < regime.Lowest || multiple > regime.Highest;
                if (outside == outOfRange ? misfit > largest : outside)
                {
                    (worst, largest, outOfRange) = (probe, misfit, outside);
                }
            }
        }

        return worst;
    }
}
