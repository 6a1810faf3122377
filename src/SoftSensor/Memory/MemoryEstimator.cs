using SoftSensor.Inputs;
using SoftSensor.Memory.Members;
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

    /// <summary>A reading that arrives over this share of a step early or late, with no time of its own, may have been held up.</summary>
    private const double OffPace = 0.5;

    private readonly MemoryModel model;
    private readonly RegressionEstimator present;
    private readonly MemoryOutput[] outputs;
    private readonly (Scaling Scaling, (double Least, double Most) Bounds)[] coordinates;
    private readonly InputGate? gate;
    private readonly LagMemory spare, ofOlder;
    private readonly float[] point;
    private readonly Opinion[] opinions;
    private readonly Blended[] blended;
    private readonly double[] drawn, unknown, typical, never;
    private readonly double forgetSteps;
    private AssetMemory? olderOwner;

    public MemoryEstimator(MemoryModel model, RegressionEstimator present, bool isStrict)
        : base(model, 2 + InputChecker.MaxFlags(model.Inputs.Count))
    {
        (this.model, this.present, outputs) = (model, present, [.. model.Responses]);
        (spare, ofOlder) = (new LagMemory(model), new LagMemory(model));
        coordinates = [.. model.Present.Columns.Select(column => (column.Scaling, BoundsOf(column)))];
        (point, drawn) = (new float[coordinates.Length], new double[model.Inputs.Count]);
        (opinions, blended, unknown) = (new Opinion[model.Parts.Length], new Blended[outputs.Length], new double[outputs.Length]);
        (typical, never) = (model.TypicalReading(), [.. drawn.Select(_ => double.PositiveInfinity)]);
        gate = model.Uses is { } uses && !isStrict ? new InputGate(model, uses) : null;
        forgetSteps = ForgetSteps(model);
    }

    public static double ForgetSteps(MemoryModel model) => LagsToForget * model.Reach;

    public static (double Least, double Most) BoundsOf(InputColumn column) => (
        column.Least - (MaxShareOutside * (column.Greatest - column.Least)),
        column.Greatest + (MaxShareOutside * (column.Greatest - column.Least)));

    /// <summary>The memory of an asset that has always had one reading, and its estimates.</summary>
    public AssetMemory Settled(ReadOnlySpan<double> reading, Span<Estimate> estimates)
    {
        var memory = new LagMemory(model);
        Estimate(reading, estimates);
        spare.CopyTo(memory);
        return memory;
    }

    internal override AssetMemory CreateMemory() => new LagMemory(model);

    internal override bool Excuses(int input, int output) => gate is not null && input < drawn.Length && gate.Excuses(input, output);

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
        Quality quality = CheckPresent(gate is null ? inputs : gate.Admit(inputs, typical, never), estimates);
        if (quality != Quality.Bad)
        {
            spare.Runner.Settle(point, opinions);
            Begin(spare, estimates);
            Conclude(spare, estimates, isSteady: true, mayBeLate: false);
        }

        return quality;
    }

    private protected override Quality Evaluate(AssetMemory memory, TimeStep step, ReadOnlySpan<double> inputs, Span<Estimate> estimates)
    {
        var lags = (LagMemory)memory;
        if (step.Kind == StepKind.Older)
        {
            // A copy follows a run of older readings, so that a recording which is played again gets its own estimates.
            if (step.Seconds == 0 || olderOwner != memory)
            {
                lags.CopyTo(ofOlder);
            }

            (lags, olderOwner) = (ofOlder, memory);
        }

        Quality quality = CheckPresent(gate is null ? inputs : gate.Admit(inputs, lags, step.Seconds / model.StepSeconds), estimates);

        // A reading that cannot be used only lets time pass, so it leaves no trace in the next.
        lags.HasStarted &= step.Kind != StepKind.Start;
        lags.Pending = Math.Min(lags.Pending + (step.Seconds / model.StepSeconds), forgetSteps);
        if (quality == Quality.Bad)
        {
            return quality;
        }

        if (lags.HasStarted && lags.Pending < forgetSteps)
        {
            Advance(lags, estimates);
        }
        else
        {
            lags.Runner.Start(point, opinions);
            Begin(lags, estimates);
        }

        // A model of format 2 keeps the intervals that it always gave.
        bool isOffPace = step.IsGuessed && Math.Abs((step.Seconds / model.StepSeconds) - 1) > OffPace;
        Conclude(lags, estimates, isSteady: false, mayBeLate: isOffPace && model.FormatVersion >= MemoryModelFile.Format);
        return quality;
    }

    /// <summary>Judges the inputs, and leaves the point and the estimates of the present alone.</summary>
    private Quality CheckPresent(ReadOnlySpan<double> inputs, Span<Estimate> estimates)
    {
        Quality quality = present.EstimateUnconditioned(inputs, estimates);
        if (quality == Quality.Bad || gate is null)
        {
            RaiseAllOf(present);
        }
        else
        {
            quality = Quality.Good;
            RaiseInputFlags(gate);
        }

        if (quality != Quality.Bad)
        {
            FindUnknown();
            Locate(present.Checker.HasReplaced ? present.Checker.Replaced : inputs);
        }

        return quality;
    }

    /// <summary>Raises each input's flags for the outputs that cannot do without it.</summary>
    private void RaiseInputFlags(InputGate gate)
    {
        foreach (string flag in present.Checker.Flags)
        {
            int input = model.LastingFlagPlaces[flag];
            bool isOutside = flag.StartsWith(QualityFlags.OutOfRange, StringComparison.Ordinal) && present.Checker.IsOutOfRange;
            RaiseForInput(input, isOutside ? QualityFlags.Extrapolation : null);
            RaiseForInput(input, flag);
        }

        for (int input = 0; gate.HoldsAny && input < drawn.Length; input++)
        {
            RaiseForInput(input, gate.FlagIfHeld(input));
        }
    }

    /// <summary>How far the replaced inputs, if any, could move each output, as half the span of their steady states.</summary>
    private void FindUnknown()
    {
        Array.Clear(unknown);
        if (!present.Checker.HasReplaced)
        {
            return;
        }

        Span<double> middle = stackalloc double[outputs.Length], values = stackalloc double[outputs.Length];
        Locate(present.Checker.Replaced);
        Settle(middle);
        for (int draw = 0; draw < InputRelations.DrawCount; draw++)
        {
            present.Checker.Draw(draw, drawn);
            Locate(drawn);
            Settle(values);
            for (int output = 0; output < outputs.Length; output++)
            {
                unknown[output] = Math.Max(unknown[output], Math.Abs(values[output] - middle[output]));
            }
        }
    }

    private void Settle(Span<double> values)
    {
        spare.Runner.Settle(point, opinions);
        for (int index = 0, first = 0; index < outputs.Length; first += outputs[index++].Blend.Parts.Length)
        {
            values[index] = outputs[index].Blend.Of(opinions.AsSpan(first), present: 0).OfPast;
        }
    }

    private void Locate(ReadOnlySpan<double> reading)
    {
        for (int at = 0; at < point.Length; at++)
        {
            (Scaling scaling, (double least, double most)) = coordinates[at];
            point[at] = (float)((Math.Clamp(model.Present.Encoding.At(reading, at), least, most) - scaling.Centre) / scaling.Scale);
        }
    }

    private void Begin(LagMemory lags, ReadOnlySpan<Estimate> ofPresent)
    {
        (lags.HasStarted, lags.Pending, lags.SinceStart, lags.Gap) = (true, 0, 0, 0);
        lags.Flags.Clear();
        Array.Clear(lags.Starts);
        Follow(lags, double.PositiveInfinity, ofPresent);
    }

    private void Advance(LagMemory lags, ReadOnlySpan<Estimate> ofPresent)
    {
        double steps = lags.Pending;
        lags.Runner.Advance(steps, point, opinions);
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

        Follow(lags, steps, ofPresent);
    }

    /// <summary>Blends the members' opinions, and follows how the result moves.</summary>
    private void Follow(LagMemory lags, double steps, ReadOnlySpan<Estimate> ofPresent)
    {
        for (int index = 0, first = 0; index < outputs.Length; first += outputs[index++].Blend.Parts.Length)
        {
            blended[index] = outputs[index].Blend.Of(opinions.AsSpan(first), outputs[index].Scaling.Apply(ofPresent[index].Value));
            ErrorModel.Follow(blended[index].OfPast, steps, ref lags.Recent[2 * index], ref lags.Recent[(2 * index) + 1]);
        }
    }

    /// <summary>Gives each blend its interval, and flags those that are still warming up or have left what they know.</summary>
    private void Conclude(LagMemory lags, Span<Estimate> estimates, bool isSteady, bool mayBeLate)
    {
        for (int index = 0; index < outputs.Length; index++)
        {
            (MemoryOutput output, Blended blend, WarmUp warmUp) = (outputs[index], blended[index], outputs[index].WarmUp);
            double past =
                isSteady ? 0 : Math.Max(warmUp.After(lags.SinceStart, double.PositiveInfinity), warmUp.After(lags.SinceGap, lags.Gap));
            double distance = output.Domain?.Distance(lags.Runner.States) ?? 0;
            double beyond = Math.Max(present.DistanceOutside(index), distance - (output.Domain?.Radius ?? 0));
            RaiseFor(index, blend.Excess > 0 || distance > output.Domain?.Radius ? QualityFlags.Extrapolation : null);
            RaiseFor(index, past > warmUp.Tolerated ? QualityFlags.WarmingUp : null);

            double activity = ErrorModel.Activity(blend.OfPast, lags.Recent[2 * index], lags.Recent[(2 * index) + 1]);
            double own = output.Error.HalfWidth(new ErrorSigns(blend.Value, activity, blend.Disagreement, distance));
            StartError start = lags.Starts[index] = lags.Starts[index].At(double.Hypot(past, isSteady ? 0 : warmUp.Lasting));
            double added = start.Variance + Square(EstimateCombiner.AddedDeviation(beyond)) + Square(blend.Excess) + blend.Variance
                + (gate?.Variance(index) ?? 0);
            double further = (Square(Interval.Z95) * added) + Square(unknown[index]) + Square(mayBeLate ? activity : 0);
            estimates[index] = output.Estimate(blend.Value + start.Offset, own, further, model.IsNonNegative(index));
        }
    }

    private static double Square(double value) => value * value;
}
