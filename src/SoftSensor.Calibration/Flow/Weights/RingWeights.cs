using System.Numerics.Tensors;
using SoftSensor.Kriging;

namespace SoftSensor.Calibration.Flow.Weights;

/// <summary>The block-kriging weights of each ring of a rule. Any radial profile then costs only a weighted sum of them.</summary>
internal sealed class RingWeights(KrigingSystem system, Ring[] rule)
{
    private readonly double[][] byRing =
        Array.ConvertAll(rule, ring => system.BlockWeights(PointSet.FromRows([.. ring.Points().Select(point => point.Coordinates())])));

    /// <summary>The weights for the kriged field's plain mean over the section.</summary>
    public double[] Mean() => MeanWeightedBy(_ => 1);

    /// <summary>For the mean of a profile times the field. That the profile's own mean is 1 removes most of the rule's error.</summary>
    public double[] MeanWeightedBy(Func<double, double> profile)
    {
        double[] weights = new double[system.Observations.Count];
        double total = 0;
        for (int ring = 0; ring < rule.Length; ring++)
        {
            double share = rule[ring].Share * profile(rule[ring].R);
            TensorPrimitives.MultiplyAdd(byRing[ring], share, weights, weights);
            total += share;
        }

        TensorPrimitives.Divide(weights, total, weights);
        return weights;
    }
}
