using System.Numerics.Tensors;
using SoftSensor.Calibration.Flow.Meters;
using SoftSensor.Calibration.Flow.Sections;
using SoftSensor.Flow;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Calibration.Flow.Weights;

/// <summary>
/// Brings straight-pipe profiles into the model. As free terms of the trend, similar profiles make the system nearly singular.
/// So their mean multiplies the trend and the covariance, and their differences from it get a finite variance.
/// </summary>
internal static class PriorProfileMethod
{
    public static FlowWeightMethod Fit(Meter meter, SectionSample[] samples)
    {
        var fit = PolynomialFit.Of(meter, samples.Where(sample => sample.Section.IsTurbulent).Select(sample => Ratios(meter, sample)));
        Matrix precision = fit.System.Precision();
        return fit.ToMethod(rule =>
        {
            var rings = new RingWeights(fit.System, rule);
            return (reynolds, flows) => Weights(meter.Points, meter.Priors ?? Bracketing(reynolds, flows), rings, precision.Clone());
        });
    }

    private static double[] Weights(SectionPoint[] probes, IReadOnlyList<RadialProfile> priors, RingWeights rings, Matrix precision)
    {
        double[] weights = rings.MeanWeightedBy(r => MeanAt(priors, r));
        double[] scales = Array.ConvertAll(probes, probe => ScaleAt(priors, probe.R));
        foreach (RadialProfile prior in priors)
        {
            double[] difference = [.. probes.Zip(scales, (probe, scale) => (prior.At(probe.R) - MeanAt(priors, probe.R)) / scale)];
            AddTerm(difference, 1.0 / priors.Count, weights, precision);
        }

        TensorPrimitives.Divide(weights, scales, weights);
        return weights;
    }

    /// <summary>Two straight-pipe profiles, at half and at twice the flow.</summary>
    private static RadialProfile[] Bracketing(double reynolds, DevelopedFlows flows) => reynolds < DevelopedFlow.TurbulentFrom
        ? [flows.At(reynolds).Profile]
        : [flows.At(Math.Max(reynolds / 2, DevelopedFlow.TurbulentFrom)).Profile, flows.At(reynolds * 2).Profile];

    private static double MeanAt(IReadOnlyList<RadialProfile> priors, double r) => priors.Average(prior => prior.At(r));

    private static double ScaleAt(IReadOnlyList<RadialProfile> priors, double r) => Math.Max(MeanAt(priors, r), DevelopedFlow.MinScale);

    private static double[] Ratios(Meter meter, SectionSample sample)
    {
        IReadOnlyList<RadialProfile> priors = meter.Priors ?? Bracketing(sample.Section.Reynolds, sample.Flows);
        return [.. sample.Speeds.Zip(meter.Probes, (speed, probe) => speed / ScaleAt(priors, probe.R))];
    }

    /// <summary>Adds variance × d d' to the covariance. All priors carry the same flow, so d adds nothing to the right side.</summary>
    private static void AddTerm(double[] difference, double variance, double[] weights, Matrix precision)
    {
        double[] response = precision.Times(difference);
        double gain = 1 / ((1 / variance) + TensorPrimitives.Dot<double>(difference, response));
        TensorPrimitives.MultiplyAdd(response, -gain * TensorPrimitives.Dot<double>(difference, weights), weights, weights);
        for (int row = 0; row < response.Length; row++)
        {
            TensorPrimitives.MultiplyAdd(response, -gain * response[row], precision.Row(row), precision.Row(row));
        }
    }
}
