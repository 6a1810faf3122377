using SoftSensor.Signals;

namespace SoftSensor.Calibration.Tables;

/// <summary>
/// Fills the blanks of a signal that is logged less often than the rows, with its last sample. A blank in a signal that
/// usually has a value is a failure, and stays missing. The default value has seen no row.
/// </summary>
internal struct SlowColumn
{
    // A column with a value in more of its recent rows than this is logged at the rows' own rate.
    private const double MaxShareOfSlow = 0.75;

    // A slow signal may be late by this many of its own steps before it counts as lost.
    private const double StepsHeld = 3;
    private const int RowsAveraged = 32, StepsAveraged = 8;

    private double value, sampledAt, usualStep, share;
    private int rows, samples;

    /// <summary>The quality of what <see cref="Fill"/> last gave.</summary>
    public SignalState State { get; private set; }

    /// <summary>The cell itself, or for a blank one the last sample, if that is still current. A rejected cell is no blank.</summary>
    public double Fill(double seconds, double cell, SignalState state = SignalState.Good)
    {
        bool isSample = !double.IsNaN(cell) || state != SignalState.Good;
        rows = Math.Min(rows + 1, RowsAveraged);
        double usualShare = share;
        share += ((isSample ? 1 : 0) - share) / rows;
        if (isSample)
        {
            usualStep += samples > 0 && seconds > sampledAt ? (seconds - sampledAt - usualStep) / samples : 0;
            (value, State, sampledAt, samples) = (cell, state, seconds, Math.Min(samples + 1, StepsAveraged));
            return cell;
        }

        // Until its second sample, nothing shows how often a signal comes.
        bool isCurrent = samples == 1 || (samples > 1 && usualShare < MaxShareOfSlow && seconds - sampledAt <= StepsHeld * usualStep);
        State = isCurrent ? State : SignalState.Good;
        return isCurrent ? value : double.NaN;
    }
}
