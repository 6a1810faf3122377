using System.Numerics.Tensors;
using SoftSensor.Flow;
using SoftSensor.Kriging;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Calibration.Flow;

/// <summary>Tabulates a method's weights over the Reynolds grid, beside the matrices that check the probes.</summary>
internal static class WeightTable
{
    /// <summary>The laws share an ancestry, so real turbulent flow is taken to differ from them by this much more than they do from each other.</summary>
    private const double UnmodelledError = 0.0015;

    /// <summary>Every method checks its probes, and stands in for lost ones, with the default's system.</summary>
    public static FlowWeights Of(WeightsAt weights, SectionPoint[] probes, ProbeNoise noise, DevelopedFlows flows)
    {
        KrigingSystem system = new WallLawWeighing(probes, noise).System;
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
        double[] errors = [.. flow.Alternatives.Select(profile => Math.Pow(probes.Zip(weights, (probe, weight) => weight * profile.At(probe.R)).Sum() - 1, 2))];
        double beyond = Math.Max(Math.Log(reynolds / ReynoldsGrid.TrustedUpTo), 0);
        double unmodelled = UnmodelledError * (DevelopedFlow.TurbulentShare(reynolds) + beyond);
        return new WeightNode(Array.ConvertAll(probes, probe => flow.ScaleAt(probe.R)), weights, Math.Sqrt(errors.Average() + (unmodelled * unmodelled)));
    }

    /// <summary>The weights of the kriged distortion's moments, in the order of <see cref="FlowWeights.Moments"/>. All are blind to a constant.</summary>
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
