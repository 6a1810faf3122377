using SoftSensor.Calibration.Fitting.Logs.Rows;
using SoftSensor.Memory.Lags;
using SoftSensor.Regression;

namespace SoftSensor.Calibration.Fitting.Logs.Lagged;

/// <summary>
/// One output's standardised measurements at the steps of a <see cref="LaggedLog"/>, and each moved early by a dead time.
/// </summary>
internal sealed class Targets
{
    // A recording's first rows depend on a past that nobody logged, so a few are neither learned from nor scored.
    private const double ShareUnsettled = 0.03, MaxUnsettled = 300;

    private readonly LaggedLog log;

    public Targets(LaggedLog log, LogRows rows, int output, Scaling scaling)
    {
        this.log = log;
        double[] measured = rows.Measured[output];
        Dictionary<int, int> foldOfRow = LogFolds.Deal(rows.Recordings, row => double.IsFinite(measured[row])).ToDictionary();
        All = [.. log.Rows.Select(row => row >= 0 && double.IsFinite(measured[row]) ? (float)scaling.Apply(measured[row]) : float.NaN)];
        Values = [.. All];
        int fold = 0;
        Folds = [.. log.Rows.Select(row => (byte)(fold = foldOfRow.GetValueOrDefault(row, fold)))];
        for (int start = 0, end = 1; end <= log.Count; end++)
        {
            if (end == log.Count || float.IsInfinity(log.Steps[end]))
            {
                Values.AsSpan(start, Unsettled(end - start)).Fill(float.NaN);
                start = end;
            }
        }

        (Early, EarlyFolds) = (Values, Folds);
    }

    /// <summary>The measurements, with NaN at the other steps.</summary>
    public float[] All { get; }

    /// <summary>Those that are learned from and scored.</summary>
    public float[] Values { get; private set; }

    /// <summary>The fold in which each is held out.</summary>
    public byte[] Folds { get; }

    public int DeadSteps { get; private set; }

    public float[] Early { get; private set; }

    public byte[] EarlyFolds { get; private set; }

    public IEnumerable<int> Measured => Enumerable.Range(0, Values.Length).Where(step => !float.IsNaN(Values[step]));

    /// <summary>How many of the first steps of a recording of this length do not count.</summary>
    public static int Unsettled(int steps) => (int)Math.Min(MaxUnsettled, ShareUnsettled * steps);

    /// <summary>The <see cref="TypicalError"/> of some estimates, as a square.</summary>
    public double Error(Func<int, double> estimate, int[]? steps = null) => TypicalError.Of([.. TypicalError.Cut(steps ?? [.. Measured])
        .Select(stretch => stretch.Average(step => Math.Pow(estimate(step) - Values[step], 2)))]);

    /// <summary>The same with the first steps of each recording, for a member that learns how recordings start.</summary>
    public Targets Whole()
    {
        var whole = (Targets)MemberwiseClone();
        whole.Values = whole.Early = All;
        return DeadSteps > 0 ? whole.Before(DeadSteps) : whole;
    }

    public Targets Before(int deadSteps)
    {
        var moved = (Targets)MemberwiseClone();
        (moved.DeadSteps, moved.Early, moved.EarlyFolds) = (deadSteps, new float[Values.Length], new byte[Values.Length]);
        Array.Fill(moved.Early, float.NaN);
        double behind = 0;
        for (int step = 0, early = 0; step < Values.Length; step++)
        {
            (early, behind) = float.IsInfinity(log.Steps[step]) ? (step, 0) : (early, behind + log.Steps[step]);
            for (; early < step && behind - (log.Steps[early + 1] / 2) >= deadSteps; early++)
            {
                behind -= log.Steps[early + 1];
            }

            if (!float.IsNaN(Values[step]))
            {
                (moved.Early[early], moved.EarlyFolds[early]) = (Values[step], Folds[step]);
            }
        }

        return moved;
    }

    /// <summary>Passes a fold's early estimates through the dead time, as the model will, and keeps those of its own rows.</summary>
    public void KeepHeldOut(float[] early, int fold, float[] heldOut)
    {
        LagChain delay = LagChain.Delay(DeadSteps);
        float[] states = new float[delay.Count];
        for (int step = 0; step < Values.Length; step++)
        {
            float steps = log.Steps[step];
            if (float.IsInfinity(steps))
            {
                delay.Settle(states, [early[step]]);
            }

            for (int pieces = LagChain.Pieces(steps), piece = 0; piece < pieces && !float.IsInfinity(steps); piece++)
            {
                delay.Advance(states, steps / pieces, [early[step]]);
            }

            // Other folds fill their own steps at the same time.
            if (Folds[step] == fold)
            {
                heldOut[step] = states[^1];
            }
        }
    }
}
