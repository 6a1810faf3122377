using System.Runtime.CompilerServices;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Flow;

/// <summary>Turns the probes' speeds into a flow. A clean reading takes one vector pass, and any other goes through the <see cref="ProbeScreen"/>.</summary>
internal sealed class FlowEstimator : Estimator
{
    /// <summary>The least scale of the covariance that is assumed where a probe is lost, since a distortion could hide there.</summary>
    private const double HiddenDistortion = 0.02;

    private readonly FlowModel model;
    private readonly ReadingPass pass;
    private readonly ProbeScreen screen;
    private readonly double area;
    private readonly double reynoldsPerSpeed;
    private readonly double threshold;
    private readonly double floorAllowance;

    public FlowEstimator(FlowModel model)
        : base(model, maxFlags: model.Probes.Count + 2)
    {
        this.model = model;
        pass = new ReadingPass(model.Tables, model.Weights);
        screen = new ProbeScreen(model.Tables, model.Weights, pass);
        (area, reynoldsPerSpeed) = (model.Pipe.Area, model.Pipe.ReynoldsAt(1));
        (threshold, floorAllowance) = (model.Weights.SuspectThreshold, model.Tables.FloorAllowance);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private protected override Quality Evaluate(ReadOnlySpan<double> inputs, Span<Estimate> estimates)
    {
        pass.Run(inputs, out Signature reading);
        return reading.IsClean(pass.Regime, threshold) ? Conclude(reading, 0, out estimates[0]) : EvaluateScreened(inputs, ref reading, estimates);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private Quality EvaluateScreened(ReadOnlySpan<double> inputs, ref Signature reading, Span<Estimate> estimates)
    {
        bool enough = screen.Measure(inputs, ref reading);
        for (int probe = 0; probe < inputs.Length; probe++)
        {
            if (screen.States[probe] != ProbeState.Sound)
            {
                Raise(model.FlagFor(probe, screen.States[probe]));
            }
        }

        if (!enough)
        {
            Raise(FlowFlags.TooFewProbes);
            return Quality.Bad;
        }

        double scale = (reading.Misfit / screen.Freedom) + (HiddenDistortion * reading.Bulk * reading.Bulk) + reading.Node.QuietMisfit;
        return Conclude(reading, screen.AddedVariance * scale, out estimates[0]);
    }

    [MethodImpl(Simd.Inline)]
    private Quality Conclude(in Signature reading, double variance, out Estimate flow)
    {
        ref readonly Regime regime = ref pass.Regime;
        variance += (reading.Node.RelativeVariance * reading.Bulk * reading.Bulk) + reading.Node.AbsoluteVariance
            + regime.VarianceOf(reading) + reading.DoubtVariance(regime, threshold);
        double unexplained = reading.UnexplainedMisfit(regime, floorAllowance);
        if (unexplained > 0)
        {
            // Nothing says which probes to believe, so the interval grows to the scatter among them.
            variance += 0.5 * unexplained / model.Tables.Trace;
            Raise(FlowFlags.IrregularProfile);
        }

        double bulk = regime.Correction.Apply(reading);
        double reynolds = Math.Abs(bulk) * reynoldsPerSpeed;
        if (reynolds is > DevelopedFlow.LaminarUpTo and < DevelopedFlow.TurbulentFrom or > ReynoldsGrid.TrustedUpTo)
        {
            Raise(reynolds < DevelopedFlow.TurbulentFrom ? FlowFlags.Transition : FlowFlags.Extrapolation);
        }

        double value = area * bulk, halfWidth = Interval.NormalReach * area * Math.Sqrt(variance);
        flow = new Estimate(value, value - halfWidth, value + halfWidth);
        return Flags.IsEmpty ? Quality.Good : Quality.Uncertain;
    }
}
