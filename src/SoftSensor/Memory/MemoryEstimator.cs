using SoftSensor.Inputs;
using SoftSensor.Regression;
using SoftSensor.Signals.Timing;

namespace SoftSensor.Memory;

/// <summary>Applies a <see cref="MemoryModel"/>. Without an asset's memory it gives the steady state.</summary>
internal sealed class MemoryEstimator : Estimator
{
    /// <summary>A few lost readings are filled in well by a straight line. After more, the past is unknown.</summary>
    private const double MaxStepsFilled = 8;

    /// <summary>After this many times the longest lag, nothing of the past is left.</summary>
    private const double LagsToForget = 10;

    /// <summary>The memory takes an input no further than this share of its range outside it, so that a wild one soon fades.</summary>
    private const double MaxShareOutside = 0.25;

    private readonly MemoryModel model;
    private readonly RegressionEstimator present;
    private readonly MemoryOutput[] outputs;
    private readonly (Scaling Scaling, double Least, double Most)[] coordinates;
    private readonly LagMemory spare, ofOlder;
    private readonly float[] point;
    private readonly double[] values, drawn, unknown;
    private readonly double forgetSteps;
    private AssetMemory? olderOwner;

    public MemoryEstimator(MemoryModel model, RegressionEstimator present)
        : base(model, 2 + InputChecker.MaxFlags(model.Inputs.Count))
    {
        (this.model, this.present, outputs) = (model, present, [.. model.Responses]);
        (spare, ofOlder) = (new LagMemory(model), new LagMemory(model));
        coordinates = [.. model.Present.Columns.Select(column => (
            column.Scaling,
            column.Least - (MaxShareOutside * (column.Greatest - column.Least)),
            column.Greatest + (MaxShareOutside * (column.Greatest - column.Least))))];
        (point, drawn) = (new float[coordinates.Length], new double[model.Inputs.Count]);
        (values, unknown) = (new double[outputs.Length], new double[outputs.Length]);
        forgetSteps =
            LagsToForget * (model.Chain.Lengths.Sum() + outputs.Max(output => output.Dynamics.DeadSteps + output.Dynamics.Lags.Sum()));
    }

    internal override AssetMemory CreateMemory() => new LagMemory(model);

    internal override void KeepFlags(AssetMemory memory, in TimeStep step)
    {
        (LastingFlags lasting, double steps) = (((LagMemory)memory).Flags, step.Seconds / model.StepSeconds);
        lasting.Advance(steps);
        foreach (string flag in Quality == Quality.Bad ? [] : Flags)
        {
            if (model.LastingFlagPlaces.TryGetValue(flag, out int place))
            {
                // Starting from a reading, a memory takes it to have held for ever.
                lasting.Add(place, flag, ((LagMemory)memory).SinceStart > 0 ? steps : forgetSteps);
            }
        }

        if (!lasting.IsEmpty && Quality != Quality.Bad)
        {
            lasting.Raise(this, outputs);
        }
    }

    private protected override Quality Evaluate(ReadOnlySpan<double> inputs, Span<Estimate> estimates)
    {
        Quality quality = CheckPresent(inputs, estimates);
        if (quality != Quality.Bad)
        {
            Start(spare);
            Conclude(spare, estimates, isSteady: true);
        }

        return quality;
    }

    private protected override Quality Evaluate(AssetMemory memory, TimeStep step, ReadOnlySpan<double> inputs, Span<Estimate> estimates)
    {
        var lags = (LagMemory)memory;
        Quality quality = CheckPresent(inputs, estimates);
        if (step.Kind == StepKind.Older)
        {
            // A copy follows a run of older readings, so that a recording which is played again gets its own estimates.
            if (step.Seconds == 0 || olderOwner != memory)
            {
                lags.CopyTo(ofOlder);
            }

            (lags, olderOwner) = (ofOlder, memory);
        }

        // A reading that cannot be used only lets time pass, so it leaves no trace in the next.
        lags.HasStarted &= step.Kind != StepKind.Start;
        lags.Pending = Math.Min(lags.Pending + (step.Seconds / model.StepSeconds), forgetSteps);
        if (quality == Quality.Bad)
        {
            return quality;
        }

        if (lags.HasStarted && lags.Pending < forgetSteps)
        {
            Advance(lags);
        }
        else
        {
            Start(lags);
        }

        Conclude(lags, estimates, isSteady: false);
        return quality;
    }

    /// <summary>Judges the inputs, and leaves the point and the estimates of the present alone.</summary>
    private Quality CheckPresent(ReadOnlySpan<double> inputs, Span<Estimate> estimates)
    {
        Quality quality = present.EstimateUnconditioned(inputs, estimates);
        RaiseAllOf(present);
        if (quality != Quality.Bad)
        {
            FindUnknown();
            Locate(present.Checker.HasReplaced ? present.Checker.Replaced : inputs);
        }

        return quality;
    }

    /// <summary>How far the replaced inputs, if any, could move each output, as half the span of their steady states.</summary>
    private void FindUnknown()
    {
        Array.Clear(unknown);
        if (!present.Checker.HasReplaced)
        {
            return;
        }

        Span<double> middle = stackalloc double[outputs.Length];
        Locate(present.Checker.Replaced);
        spare.Runner.Settle(point, middle);
        for (int draw = 0; draw < InputRelations.DrawCount; draw++)
        {
            present.Checker.Draw(draw, drawn);
            Locate(drawn);
            spare.Runner.Settle(point, values);
            for (int output = 0; output < outputs.Length; output++)
            {
                unknown[output] = Math.Max(unknown[output], Math.Abs(values[output] - middle[output]));
            }
        }
    }

    private void Locate(ReadOnlySpan<double> reading)
    {
        for (int at = 0; at < point.Length; at++)
        {
            (Scaling scaling, double least, double most) = coordinates[at];
            point[at] = (float)((Math.Clamp(model.Present.Encoding.At(reading, at), least, most) - scaling.Centre) / scaling.Scale);
        }
    }

    private void Start(LagMemory lags)
    {
        lags.Runner.Settle(point, values);
        (lags.HasStarted, lags.Pending, lags.SinceStart, lags.Gap) = (true, 0, 0, 0);
        lags.Flags.Clear();
        Follow(lags, double.PositiveInfinity);
    }

    private void Advance(LagMemory lags)
    {
        double steps = lags.Pending;
        lags.Runner.Advance(steps, point, values);
        lags.Pending = 0;
        lags.SinceGap = Math.Min(lags.SinceGap + steps, forgetSteps);
        lags.SinceStart = Math.Min(lags.SinceStart + steps, forgetSteps);
        if (steps > MaxStepsFilled)
        {
            bool isWorse = false;
            foreach (MemoryOutput output in outputs)
            {
                isWorse |= output.WarmUp.After(0, steps) > output.WarmUp.After(lags.SinceGap, lags.Gap);
            }

            (lags.Gap, lags.SinceGap) = isWorse ? (steps, 0) : (lags.Gap, lags.SinceGap);
        }

        Follow(lags, steps);
    }

    private void Follow(LagMemory lags, double steps)
    {
        for (int output = 0; output < outputs.Length; output++)
        {
            ErrorModel.Follow(values[output], steps, ref lags.Recent[2 * output], ref lags.Recent[(2 * output) + 1]);
        }
    }

    /// <summary>Turns the estimates of the present alone into the whole model's, and flags those that are still warming up.</summary>
    private void Conclude(LagMemory lags, Span<Estimate> estimates, bool isSteady)
    {
        for (int index = 0; index < outputs.Length; index++)
        {
            (Scaling scaling, _, double presentShare, ErrorModel error, WarmUp warmUp) = outputs[index];
            double value = values[index] + (presentShare * (estimates[index].Value - scaling.Centre) / scaling.Scale);
            double past =
                isSteady ? 0 : Math.Max(warmUp.After(lags.SinceStart, double.PositiveInfinity), warmUp.After(lags.SinceGap, lags.Gap));
            RaiseFor(index, past > warmUp.Tolerated ? QualityFlags.WarmingUp : null);
            double own = error.HalfWidth(value, ErrorModel.Activity(values[index], lags.Recent[2 * index], lags.Recent[(2 * index) + 1]));
            double outside = EstimateCombiner.AddedDeviation(present.DistanceOutside(index));
            double added = Interval.Z95 * Interval.Z95 * ((past * past) + (outside * outside));
            double half = Math.Sqrt((own * own) + added + (unknown[index] * unknown[index]));
            estimates[index] = outputs[index].Estimate(value, half, model.IsNonNegative(index));
        }
    }
}
