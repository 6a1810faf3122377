using SoftSensor.Drift;
using SoftSensor.Signals.Timing;
using SoftSensor.Tracking;

namespace SoftSensor;

// Learning from measured outputs, and correcting estimates by them.
public sealed partial class Sensor
{
    /// <summary>The time of arrival less the readings' own, where that is a mere count, which only the history goes by.</summary>
    private double countOffset;

    /// <summary>Whether any reference has been taken since the start, or since <see cref="ResetCorrection"/>.</summary>
    public bool HasCorrection => drift is not null;

    /// <summary>Why the last reference, or a value of it, was <see cref="ReferenceVerdict.Unpaired"/>, and the remedy. Or null.</summary>
    public string? WhyUnpaired { get; private set; }

    /// <summary>Whether the last reference was unpaired only because it came before its readings. Offer it again after the next.</summary>
    public bool IsReferenceEarly => WhyUnpaired == Pairing.Early;

    /// <summary>Learns from outputs that were measured, and corrects later estimates by them.</summary>
    /// <param name="seconds">When they were measured, or NaN if that is not known.</param>
    /// <param name="inputs">The inputs at that time, or nothing to take them from the remembered readings.</param>
    /// <param name="measured">The outputs in the model's order. One that was not measured is NaN.</param>
    /// <param name="receivedSeconds">The time now, on the same scale, if the reference's own clock may run ahead.</param>
    /// <returns>What was made of each measured output. Valid until the fleet's next reference.</returns>
    /// <exception cref="ArgumentException">A span's length is not the model's count of inputs or outputs.</exception>
    public ReadOnlySpan<ReferenceOutcome> AddReference(
        double seconds, ReadOnlySpan<double> inputs, ReadOnlySpan<double> measured, double receivedSeconds = double.NaN)
    {
        Fleet.Estimator.CheckLengths(inputs.IsEmpty ? Fleet.Inputs.Length : inputs.Length, measured.Length);
        bool isBare = inputs.IsEmpty && Fleet.Options.LateReferences;
        seconds = isBare && double.IsNaN(seconds) ? receivedSeconds - countOffset : seconds;
        ReferenceVerdict? refusal = Recall(seconds, inputs);
        seconds += isBare ? countOffset : 0;

        // A clock that runs ahead must not make every later reference look out of date.
        double time = receivedSeconds < seconds ? receivedSeconds : seconds;
        int count = 0;
        for (int output = 0; output < measured.Length; output++)
        {
            if (!double.IsNaN(measured[output]))
            {
                bool isUnclear = refusal is null && double.IsNaN(Fleet.Uncorrected[output].Value);
                WhyUnpaired = isUnclear ? Pairing.Unclear : WhyUnpaired;
                Fleet.Outcomes[count++] = (isUnclear ? ReferenceVerdict.Unpaired : refusal) is { } verdict
                    ? new ReferenceOutcome(output, verdict, measured[output], Estimate.None)
                    : Learn(output, measured[output], time);
            }
        }

        return Fleet.Outcomes.AsSpan(0, count);
    }

    /// <summary>Forgets all references, as after a repair of the asset or of its analyser.</summary>
    public void ResetCorrection() => drift = null;

    /// <summary>A late reference can name its reading by a count, which the times of their arrival would not match.</summary>
    private double HistoryTime(double own, double seconds)
    {
        bool isOwn = Fleet.Options.LateReferences && Clock.IsTime(own);
        countOffset = isOwn ? seconds - own : countOffset;
        return isOwn ? own : seconds - countOffset;
    }

    /// <summary>Leaves a reference's inputs and their uncorrected estimates in the fleet's scratch space, or says why not.</summary>
    private ReferenceVerdict? Recall(double seconds, ReadOnlySpan<double> inputs)
    {
        Fleet.Estimator.ClearFlags();
        WhyUnpaired = null;
        if (inputs.IsEmpty || (Model.HasMemory && !double.IsNaN(seconds)))
        {
            // A time on a clock that is suspect could pair it with the wrong reading.
            Pairing? pairing = history is null ? null : new(history.Kept, Fleet.Options.PairingSeconds, Fleet.Inputs, Fleet.Uncorrected);
            WhyUnpaired = pairing is not { } pair ? Pairing.NotKept
                : clock is { IsSuspect: true } ? Pairing.Suspect
                : Fleet.Options.LateReferences ? pair.At(seconds, history!.OlderFrom) : pair.Nearest(seconds);
            if (WhyUnpaired is not null || Model.HasMemory || Fleet.Options.LateReferences)
            {
                return WhyUnpaired is null ? null : ReferenceVerdict.Unpaired;
            }
        }

        inputs = inputs.IsEmpty ? Fleet.Inputs : inputs;
        inputs[..Fleet.Inputs.Length].CopyTo(Fleet.Inputs);
        return Fleet.Estimator.Estimate(inputs, Fleet.Uncorrected) == Quality.Bad ? ReferenceVerdict.NoEstimate : null;
    }

    private ReferenceOutcome Learn(int output, double measured, double seconds)
    {
        drift ??= new DriftCorrection(Model, Fleet.Options.OneBias);
        Estimate uncorrected = Fleet.Uncorrected[output], expected = drift.Correct(output, uncorrected, Fleet.Inputs, seconds);
        ReferenceVerdict verdict = drift.Observe(output, uncorrected, measured, seconds, Fleet.Inputs);
        return new ReferenceOutcome(output, verdict, measured, expected);
    }

    private void Correct(double seconds, ReadOnlySpan<double> inputs, Span<Estimate> estimates)
    {
        Estimator estimator = Fleet.Estimator;
        Span<double> corrections = Fleet.Corrections;
        corrections.Clear();
        if (estimator.Quality == Quality.Bad)
        {
            return;
        }

        for (int output = 0; drift is not null && output < estimates.Length; output++)
        {
            Estimate uncorrected = estimates[output];
            estimates[output] = drift.Correct(output, uncorrected, inputs, seconds);
            corrections[output] = estimates[output].Value - uncorrected.Value;
            bool isLarge = drift.IsLarge(output, uncorrected, corrections[output], Fleet.Options.MaxCorrection);
            estimator.RaiseFor(output, isLarge ? Fleet.LargeCorrectionFlags[output] : null);
        }

        for (int output = 0; drift is not null && output < estimates.Length; output++)
        {
            estimator.RaiseFor(output, drift.Flags[output]);
        }

        RefuseUnlessFinite(estimates, estimates);
    }
}
