using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SoftSensor.Kriging.LinearAlgebra;
using SoftSensor.Signals.Timing;

namespace SoftSensor.Flow;

/// <summary>Turns speeds into a flow. A clean reading takes one vector pass, and any other goes through the probe screen.</summary>
internal sealed class FlowEstimator : Estimator
{
    /// <summary>The least scale of the covariance that is assumed where a probe is lost, since a distortion could hide there.</summary>
    private const double HiddenDistortion = 0.02;

    /// <summary>The share of an unexplained scatter among the probes that is taken to be in their mean.</summary>
    private const double ScatterShare = 0.5;

    /// <summary>The standard deviation of a viscosity that is not known, as a factor: about that of water over the seasons.</summary>
    private const double ViscosityUncertainty = 1.4;

    /// <summary>Below this many quiet speeds, a profile is mostly noise and is not learned from.</summary>
    private const double MinLearningSpeed = 10;

    /// <summary>The flags that name no probe: the profile's, the Reynolds number's and the viscosity's, or else the gas's three.</summary>
    private const int OtherFlags = 3;

    private readonly FlowModel model;
    private readonly ReadingPass pass;
    private readonly ProbeScreen screen;
    private readonly GasPart[] gasInputs;
    private readonly bool isPlain, isUsual;
    private readonly bool keepsHistory;
    private readonly int probeCount;
    private readonly double area;
    private readonly double uncertainFrom;
    private readonly double evenOdds;
    private readonly double floorAllowance;
    private double shapeAllowance;
    private double learningSpeed;
    private double reynoldsPerSpeed;
    private ProfileFeatures unclean;

    public FlowEstimator(FlowModel model, bool keepsHistory = false)
        : base(model, maxFlags: model.Probes.Count + OtherFlags)
    {
        (this.model, this.keepsHistory, probeCount) = (model, keepsHistory, model.Probes.Count);
        PitotSpeeds? pitot = model.Instruments.Pitot is null ? null : new PitotSpeeds(model.Instruments, model.Tables);
        pass = new ReadingPass(model.Tables, model.Weights) { Pitot = pitot };
        screen = new ProbeScreen(model.Tables, model.Weights, pass);
        (gasInputs, isPlain) = (model.Instruments.GasInputs, pitot is null && model.Inputs.Count == probeCount);
        isUsual = isPlain && probeCount == ReadingPass.UsualWidth;
        (area, reynoldsPerSpeed) = (model.Pipe.Area, model.Pipe.ReynoldsAt(1));
        (uncertainFrom, evenOdds) = (model.Weights.Rules.UncertainFrom, model.Weights.Rules.EvenOdds);
        (floorAllowance, shapeAllowance) = (model.Tables.FloorAllowance, model.Tables.ShapeAllowance);
        learningSpeed = MinLearningSpeed * model.Tables.QuietSpeed;
    }

    internal override AssetMemory? CreateMemory() => keepsHistory ? new ProbeHistory(probeCount) : null;

    // Inlined into a host's loop, these would use up the compiler's allowance and leave the vector operations as calls.
    [MethodImpl(Simd.Hot)]
    private protected override Quality Evaluate(ReadOnlySpan<double> inputs, Span<Estimate> estimates) =>
        Dispatch(inputs, null, isNew: false, out estimates[0]);

    [MethodImpl(Simd.Hot)]
    private protected override Quality Evaluate(AssetMemory memory, TimeStep step, ReadOnlySpan<double> inputs, Span<Estimate> estimates)
    {
        // An old reading may be from before a fault, so the history has nothing to say about it.
        ProbeHistory? history = step.Kind == StepKind.Older ? null : (ProbeHistory)memory;
        return Dispatch(inputs, history, isNew: step.Kind is StepKind.Start or StepKind.Advance, out estimates[0]);
    }

    /// <summary>After a turbulent reading, the quicker way is tried first. Both ways give the same.</summary>
    [MethodImpl(Simd.Inline)]
    private Quality Dispatch(ReadOnlySpan<double> inputs, ProbeHistory? history, bool isNew, out Estimate flow) =>
        isUsual && pass.IsTurbulent && pass.RunInline(inputs, ReadingPass.UsualWidth, blends: false) is var reading && pass.IsTurbulent
            ? Conclude(inputs, reading, history, isNew, out flow)
            : isPlain ? Evaluate(inputs, history, isNew, out flow) : EvaluateWithFluid(inputs, history, isNew, out flow);

    [MethodImpl(Simd.Hot)]
    private Quality Evaluate(ReadOnlySpan<double> speeds, ProbeHistory? history, bool isNew, out Estimate flow)
    {
        pass.Run(speeds, out ProfileFeatures reading);
        return Conclude(speeds, reading, history, isNew, out flow);
    }

    [MethodImpl(Simd.Inline)]
    private Quality Conclude(ReadOnlySpan<double> speeds, in ProfileFeatures reading, ProbeHistory? history, bool isNew, out Estimate flow)
    {
        ref readonly Regime regime = ref pass.Regime;
        double expected = reading.ExpectedMisfit(regime);
        if (!reading.IsClean(evenOdds * expected) || history is { FaultyCount: > 0 })
        {
            unclean = reading;
            return EvaluateScreened(speeds, history, isNew, out flow);
        }

        BulkSpeed bulk = BulkSpeedOf(reading, regime, expected, 0);
        if (isNew && IsWorthLearning(bulk))
        {
            history!.Add(pass.Ratios, reading.Bulk);
        }

        return ToFlow(bulk, out flow);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private Quality EvaluateScreened(ReadOnlySpan<double> speeds, ProbeHistory? history, bool isNew, out Estimate flow)
    {
        ref ProfileFeatures reading = ref unclean;
        bool enough = screen.Measure(speeds, ref reading, history);
        bool doubtsAny = MemoryMarshal.AsBytes(screen.States).ContainsAnyExcept((byte)ProbeState.Good);
        for (int probe = 0; doubtsAny && probe < speeds.Length; probe++)
        {
            if (screen.States[probe].IsLeftOut())
            {
                Raise(model.FlagFor(probe, screen.States[probe]));
            }
        }

        if (!enough)
        {
            Raise(QualityFlags.TooFewProbes);
            flow = SoftSensor.Estimate.None;
            return Quality.Bad;
        }

        BulkSpeed bulk = ScreenedBulkSpeedOf(reading);
        if (isNew && IsWorthLearning(bulk))
        {
            history!.Add(speeds, screen, pass, reading.Bulk);
        }

        if (screen.FaultChance > 0 && screen.MeasureWithoutUncertain(speeds, out reading))
        {
            bulk = bulk.MixedWith(ScreenedBulkSpeedOf(reading), screen.FaultChance);
        }

        if (doubtsAny && screen.MeasureWithWake(speeds, ref reading, history))
        {
            // The interval reaches as far beyond the flow with those probes as it does beyond this one.
            double reach = Math.Abs(ScreenedBulkSpeedOf(reading).Value - bulk.Value) / Interval.Z95;
            bulk = bulk with { Variance = Math.Pow(Math.Sqrt(bulk.Variance) + reach, 2) };
        }

        return ToFlow(bulk with { IsIrregular = bulk.IsIrregular || screen.HasLastingWake }, out flow);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private Quality EvaluateWithFluid(ReadOnlySpan<double> inputs, ProbeHistory? history, bool isNew, out Estimate flow)
    {
        ReadOnlySpan<double> fluid = inputs[probeCount..];
        for (int input = 0; input < gasInputs.Length; input++)
        {
            bool isPossible = fluid[input] >= gasInputs[input].Min && fluid[input] <= gasInputs[input].Max;
            RaiseForAll(isPossible ? null : model.FluidFlagFor(input, fluid[input]));
        }

        // Nothing can stand in for a gas's density, on which a pitot's speeds and the mass flow rest.
        if (!Flags.IsEmpty)
        {
            flow = SoftSensor.Estimate.None;
            return Quality.Bad;
        }

        ReadOnlySpan<double> speeds = pass.Pitot is null ? inputs[..probeCount] : pass.Pitot.Convert(inputs, fluid);
        shapeAllowance = model.Tables.ShapeAllowance * pass.FloorScale;
        learningSpeed = MinLearningSpeed * model.Tables.QuietSpeed * pass.FloorScale;
        double viscosity = model.Instruments.ViscosityAt(fluid, model.Pipe);
        if (!double.IsNaN(viscosity))
        {
            SetViscosity(viscosity);
            return Evaluate(speeds, history, isNew, out flow);
        }

        // The declared viscosity stands in, and the interval grows by what another would make of the same speeds.
        SetViscosity(ViscosityUncertainty * model.Pipe.KinematicViscosity);
        Evaluate(speeds, history, isNew: false, out Estimate other);
        ClearFlags();
        SetViscosity(model.Pipe.KinematicViscosity);
        Quality quality = Evaluate(speeds, history, isNew, out flow);
        double change = double.IsNaN(other.Value) ? 0 : other.Value - flow.Value;
        double halfWidth = double.Hypot(flow.High - flow.Value, Interval.Z95 * change);
        flow = new Estimate(flow.Value, flow.Value - halfWidth, flow.Value + halfWidth);
        Raise(model.FluidFlagFor(0, fluid[0]));
        return quality == Quality.Bad ? quality : Quality.Uncertain;
    }

    private void SetViscosity(double viscosity) =>
        (pass.ReynoldsFactor, reynoldsPerSpeed) = (model.Pipe.KinematicViscosity / viscosity, model.Pipe.Diameter / viscosity);

    /// <summary>In the transition a profile comes and goes, so it has no pattern.</summary>
    [MethodImpl(Simd.Inline)]
    private bool IsWorthLearning(in BulkSpeed bulk) =>
        Math.Abs(bulk.Value) > learningSpeed && !DevelopedFlow.IsTransitional(Math.Abs(bulk.Value) * reynoldsPerSpeed);

    private BulkSpeed ScreenedBulkSpeedOf(in ProfileFeatures reading)
    {
        double scale = (reading.Misfit / screen.Freedom) + (HiddenDistortion * reading.Bulk * reading.Bulk) + reading.Node.QuietMisfit;
        return BulkSpeedOf(reading, pass.Regime, reading.ExpectedMisfit(pass.Regime), screen.AddedVariance * scale);
    }

    [MethodImpl(Simd.Inline)]
    private BulkSpeed BulkSpeedOf(in ProfileFeatures reading, in Regime regime, double expectedMisfit, double variance)
    {
        variance += (reading.Node.RelativeVariance * reading.Bulk * reading.Bulk) + reading.Node.AbsoluteVariance
            + regime.VarianceOf(reading) + reading.FaultVariance(uncertainFrom * expectedMisfit);
        double unexplained = reading.UnexplainedMisfit(regime, floorAllowance), excess = regime.Shapes.Excess(reading) - shapeAllowance;
        bool isIrregular = double.MaxNative(unexplained, excess) > 0;
        if (isIrregular)
        {
            // Nothing says which probes to believe, and as much again of an unknown shape may lie between them and the wall.
            excess = Math.Max(excess, 0);
            variance += (ScatterShare * Math.Max(unexplained, 0) / model.Tables.Trace) + (excess * excess);
        }

        double corrected = regime.Correction.Apply(reading), change = corrected - reading.Bulk;
        if (regime.VariancePerCorrectionSquared > 0)
        {
            variance += regime.VariancePerCorrectionSquared * change * change;
        }

        return new BulkSpeed(corrected, variance, isIrregular);
    }

    [MethodImpl(Simd.Inline)]
    private Quality ToFlow(in BulkSpeed bulk, out Estimate flow)
    {
        if (bulk.IsIrregular)
        {
            Raise(QualityFlags.IrregularProfile);
        }

        double reynolds = Math.Abs(bulk.Value) * reynoldsPerSpeed;
        if (DevelopedFlow.IsTransitional(reynolds) || reynolds > ReynoldsGrid.TrustedUpTo)
        {
            Raise(reynolds < DevelopedFlow.TurbulentFrom ? QualityFlags.Transition : QualityFlags.Extrapolation);
        }

        double value = area * bulk.Value, halfWidth = Interval.Z95 * area * Math.Sqrt(bulk.Variance);
        flow = new Estimate(value, value - halfWidth, value + halfWidth);
        return HasFlags ? Quality.Uncertain : Quality.Good;
    }

    /// <summary>The mean speed by one explanation of a reading, in m/s.</summary>
    private readonly record struct BulkSpeed(double Value, double Variance, bool IsIrregular)
    {
        /// <summary>The mean and the variance when the other explanation holds with some chance, and otherwise this one.</summary>
        public BulkSpeed MixedWith(in BulkSpeed other, double chance) => new(
            double.Lerp(Value, other.Value, chance),
            double.Lerp(Variance, other.Variance, chance) + (chance * (1 - chance) * (other.Value - Value) * (other.Value - Value)),
            IsIrregular || other.IsIrregular);
    }
}
