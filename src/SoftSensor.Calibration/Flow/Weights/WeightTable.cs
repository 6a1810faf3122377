using System.Numerics.Tensors;
using SoftSensor.Calibration.Flow.Sections;
using SoftSensor.Flow;
using SoftSensor.Kriging;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Calibration.Flow.Weights;

/// <summary>Tabulates a method's weights over the Reynolds grid, beside the matrices that check the probes.</summary>
internal static class WeightTable
{
    /// <summary>The laws share an ancestry, so real turbulent flow is taken to differ from them by this beyond their spread.</summary>
    private const double UnmodelledError = 0.0015;

    /// <summary>The standard error of each probe's distance from the axis, over the radius: half a millimetre in a bore of 0.2 m.</summary>
    private const double PlacementError = 0.005;

    /// <summary>Every method checks its probes, and stands in for lost ones, with the default's system.</summary>
    public static FlowWeights Of(WeightsAt weights, SectionPoint[] probes, ProbeNoise noise, DevelopedFlows flows)
    {
        KrigingSystem system = DistortionField.Through(probes, DistortionField.For(probes, noise));
        Matrix precision = system.Precision();
        return new FlowWeights(
            probes,
            [.. Enumerable.Range(0, ReynoldsGrid.Count).Select(node => Node(weights, probes, ReynoldsGrid.At(node), flows))],
            [.. Enumerable.Range(0, probes.Length).SelectMany(row => precision.Row(row).ToArray())],
            probes.Length - system.Model.Trend.TermCount,
            Moments(system));
    }

    public static WeightNode Node(WeightsAt weightsAt, SectionPoint[] probes, double reynolds, DevelopedFlows flows)
    {
        DevelopedFlow flow = flows.At(reynolds);
        double[] weights = weightsAt(reynolds, flows);
        double beyond = Math.Max(Math.Log(reynolds / ReynoldsGrid.TrustedUpTo), 0);
        double unmodelled = UnmodelledError * (DevelopedFlow.TurbulentShare(reynolds) + beyond);
        double declared = ErrorOn(flow.Profile);
        double variance = flow.Alternatives.Average(profile => Math.Pow(ErrorOn(profile), 2)) + (unmodelled * unmodelled)
            + flows.PerturbedProfilesAt(reynolds).Sum(profile => Math.Pow(ErrorOn(profile) - declared, 2));
        return new WeightNode(Array.ConvertAll(probes, probe => flow.ScaleAt(probe.R)), weights, Math.Sqrt(variance));

        double ErrorOn(RadialProfile profile) => probes.Zip(weights, (probe, weight) => weight * profile.At(probe.R)).Sum() - 1;
    }

    /// <summary>
    /// Adds the error from probes that are not quite where they are said to be, which no simulation has. It matters in laminar
    /// flow, whose profile is steep.
    /// </summary>
    public static WeightNode[] WithPlacementError(FlowWeights weights, DevelopedFlows flows) => [.. weights.Nodes.Select((node, index) =>
    {
        RadialProfile profile = flows.At(ReynoldsGrid.At(index)).Profile;
        double variance = weights.Points
            .Zip(node.Weights, (probe, weight) => weight * (profile.At(probe.R + PlacementError) - profile.At(probe.R)))
            .Sum(error => error * error);
        return node with { ProfileError = Math.Sqrt((node.ProfileError * node.ProfileError) + variance) };
    })];

    /// <summary>The weights of the distortion's moments, as in <see cref="FlowWeights.Moments"/>. All are blind to a constant.</summary>
    private static double[][] Moments(KrigingSystem system)
    {
        double[][] moments = [.. Enumerable.Range(0, FlowWeights.MomentCount).Select(_ => new double[system.Observations.Count])];
        foreach (Ring ring in SectionRule.Gauss(12, 24))
        {
            foreach (SectionPoint point in ring.Points())
            {
                double[] weights = system.Weights(point.Coordinates());
                double square = point.R * point.R;
                double[] shapes = [(2 * square) - 1, (6 * square * (square - 1)) + 1, point.X, point.Y];
                for (int moment = 0; moment < moments.Length; moment++)
                {
                    TensorPrimitives.MultiplyAdd(weights, shapes[moment] * ring.Share / ring.Count, moments[moment], moments[moment]);
                }
            }
        }

        return moments;
    }
}
