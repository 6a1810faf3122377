using System.Text.Json;
using SoftSensor.Storage;

namespace SoftSensor.Drift;

/// <summary>
/// What one asset's references have shown of one output. The tracker judges each reference and steers the interval, and
/// the field kriges those that it accepts. Without coordinates there is no field, and the tracker's one bias serves.
/// </summary>
internal sealed class OutputDrift(int dimensions)
{
    /// <summary>After a step of this many standard deviations, the asset or its analyser is another, with another pattern.</summary>
    private const double MaxStepKeepingPattern = 8;

    /// <summary>The log-likelihood ratio, of the uncorrected model over the corrected, at which the correction is dropped.</summary>
    private const double EvidenceToForget = 9;

    /// <summary>Taken from each reference's evidence, so that a correction that does no harm is kept.</summary>
    private const double EvidenceSlack = 0.5;

    /// <summary>So that it takes four references.</summary>
    private const double MaxEvidenceOfOne = 3;

    private BiasTracker? beforeRepeats;
    private ReferenceScreen screen = new();
    private ResidualField? field;
    private double evidenceToForget;

    public BiasTracker Tracker { get; private set; } = new();

    /// <summary>Reads a state of either format. The first has only the tracker, whose bias becomes the level.</summary>
    /// <exception cref="InvalidDataException">The state is damaged.</exception>
    public static OutputDrift Read(int dimensions, JsonElement state) => new(dimensions)
    {
        Tracker = BiasTracker.Read(state),
        screen = state.OptionalField("screen") is { } screen ? ReferenceScreen.Read(screen) : new(),
        field = dimensions > 0 && state.OptionalField("field") is { } field ? ResidualField.Read(dimensions, field) : null,
        beforeRepeats = state.OptionalField("beforeRepeats") is { } before ? BiasTracker.Read(before) : null,
        evidenceToForget = state.OptionalField("evidenceToForget")?.AsNumber() ?? 0,
    };

    /// <summary>How far the correction at a point lies from the tracker's bias.</summary>
    public double PatternAt(ReadOnlySpan<float> point) => field?.PatternAt(point) ?? 0;

    /// <param name="residual">The reference, less the model's own estimate. Its time is NaN if that is not known.</param>
    /// <param name="point">Its operating point.</param>
    /// <param name="estimate">The model's own estimate.</param>
    /// <param name="measured">The reference's value.</param>
    public ReferenceVerdict Observe(Residual residual, ReadOnlySpan<float> point, Estimate estimate, double measured)
    {
        residual = double.IsFinite(residual.Time) ? residual : residual with { Time = screen.NewestSeconds };
        Residual levelled = residual with { Value = residual.Value - PatternAt(point) };
        double error = levelled.Value - Tracker.Bias, surprise = error / (Tracker.Width * residual.SpreadTowards(error));
        if (screen.IsOutOfDate(residual.Time, disagrees: Math.Abs(surprise) > Interval.Z95))
        {
            return ReferenceVerdict.OutOfDate;
        }

        double deviation = Tracker.Width * (estimate.High - estimate.Low) / (2 * Interval.Z95);
        screen.Take(residual.Time, measured, estimate.Value, deviation, isOutlier: Math.Abs(surprise) > BiasTracker.OutlierDistance);
        if (screen.IsStuck)
        {
            RetractRepeats();
            return ReferenceVerdict.Stuck;
        }

        beforeRepeats = screen.Repeats == 1 ? Tracker.Copy() : beforeRepeats;
        double widthBefore = Tracker.Width;
        ReferenceVerdict verdict = Tracker.Observe(levelled);
        if (verdict != ReferenceVerdict.RegimeEnded && VindicatesModel(residual, surprise, widthBefore))
        {
            (Tracker, field, beforeRepeats, evidenceToForget) = (new BiasTracker(), null, null, 0);
            return ReferenceVerdict.RegimeEnded;
        }

        if (dimensions > 0 && verdict != ReferenceVerdict.Ignored)
        {
            field ??= new ResidualField(dimensions, levelled.Value - error);
            field.Hold(point, residual.Value, residual.Spread, surprise);
            Krige(field, verdict, residual.Spread);
        }

        return verdict;
    }

    public void Write(Utf8JsonWriter writer)
    {
        writer.WriteStartObject();
        Tracker.WriteFields(writer);
        writer.WriteNumber("evidenceToForget", evidenceToForget);
        writer.WritePropertyName("screen");
        screen.Write(writer);
        if (beforeRepeats is { } before)
        {
            writer.WriteObject("beforeRepeats", () => before.WriteFields(writer));
        }

        if (field is not null)
        {
            writer.WritePropertyName("field");
            field.Write(writer);
        }

        writer.WriteEndObject();
    }

    private void Krige(ResidualField residuals, ReferenceVerdict verdict, double spread)
    {
        if (verdict == ReferenceVerdict.Outlier)
        {
            residuals.Postpone();
            return;
        }

        if (verdict == ReferenceVerdict.Absorbed)
        {
            residuals.Refit();
        }
        else
        {
            bool keepsPattern = Math.Abs(Tracker.Bias - residuals.Level) < MaxStepKeepingPattern * spread;
            int confirming = verdict == ReferenceVerdict.AtypicalRegime ? BiasTracker.ReferencesToConfirmStep : 1;
            residuals.Step(Tracker.Bias, confirming, keepsPattern);
        }

        Tracker.Bias = residuals.Level;
    }

    // The first of a stuck analyser's values were taken in good faith.
    private void RetractRepeats()
    {
        if (beforeRepeats is not null)
        {
            (Tracker, beforeRepeats) = (beforeRepeats, null);
            field?.Retract(screen.Repeats - 1, Tracker.Bias);
        }
    }

    /// <summary>Gathers the evidence that the model is right as it stands, as it is once a broken analyser has been replaced.</summary>
    private bool VindicatesModel(Residual residual, double surprise, double width)
    {
        double uncorrected = residual.Value / residual.SpreadTowards(residual.Value);
        double evidence = Math.Log(width) + (((surprise * surprise) - (uncorrected * uncorrected)) / 2) - EvidenceSlack;
        evidence = Math.Abs(uncorrected) < BiasTracker.OutlierDistance ? Math.Min(evidence, MaxEvidenceOfOne) : -MaxEvidenceOfOne;
        evidenceToForget = Math.Max(0, evidenceToForget + evidence);
        return evidenceToForget > EvidenceToForget;
    }
}
