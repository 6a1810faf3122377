using System.Numerics.Tensors;
using SoftSensor.Calibration.Flow.Meters;
using SoftSensor.Flow;
using SoftSensor.Kriging;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Calibration.Flow.Weights;

/// <summary>What the paper's methods share: a quadratic trend, and the covariance -a0 h + a1 h³ - a2 h⁵, fitted by REML.</summary>
internal sealed record PolynomialFit(KrigingSystem System, CalibrationWarning[] Warnings)
{
    private const int Order = 2;

    /// <summary>Even perfect probes are given this relative noise, so that two may share a place.</summary>
    private const double MinNoise = 1e-3;

    /// <param name="meter">The meter.</param>
    /// <param name="fields">What the library's sections give the kriged field at the probes.</param>
    public static PolynomialFit Of(Meter meter, IEnumerable<double[]> fields)
    {
        double noise = Math.Pow(Math.Max(meter.Noise.Relative, MinNoise), 2);
        KrigingModel start = Enumerable.Range(0, Order + 1).Select(lower => StartingModel(Order - lower, noise))
            .First(model => IsDetermined(meter.Points, model));
        PointSet points = DistortionField.Through(meter.Points, start).Observations.Points;
        Observations[] realisations = [.. EquivalentFields([.. fields], noise).Select(field => new Observations(points, field))];
        KrigingModel fitted =
            ParameterEstimation.EstimateJointly(start, realisations, new() { MaxIterations = 30, Tolerance = 1e-2 }).Model;
        int order = start.Covariance.Terms.Length - 1;
        return new PolynomialFit(DistortionField.Through(meter.Points, fitted), order == Order ? [] : [new(
            FlowWarningCodes.TrendLowered,
            $"These probes cannot determine the quadratic trend of '{meter.Method.Name()}', so its order is lowered to {order}.")]);
    }

    public FlowWeightMethod ToMethod(Func<Ring[], WeightsAt> over, params KeyValuePair<string, string>[] alsoFitted)
    {
        IEnumerable<string> terms = System.Model.Covariance.Parameters.Select((a, power) => $"a{power} = {Figures.Round(a.Value, 3)}");
        return new FlowWeightMethod(over, [new("covariance by REML", string.Join(", ", terms)), .. alsoFitted], Warnings);
    }

    private static KrigingModel StartingModel(int order, double noise)
    {
        CovarianceFamily[] families = [CovarianceFamily.Linear, CovarianceFamily.Cubic, CovarianceFamily.Quintic];
        IEnumerable<Covariance> terms =
            families.Take(order + 1).Select(family => new CovarianceTerm(family, Parameter.Estimated(0.01, 1e-6, 10)).On(0, 1));
        return new KrigingModel(Covariance.Sum(terms), Trend.Polynomial(order, 2), noise);
    }

    /// <summary>A few fields with the scatter of all of them plus noise, and so with their mean likelihood under any model.</summary>
    private static double[][] EquivalentFields(double[][] fields, double noise)
    {
        Matrix all = Matrix.FromRows(fields), scatter = new(all.Columns, all.Columns);
        Products.MultiplyAdd(all.Transposed, all, scatter, (double)all.Columns / fields.Length);
        scatter.AddToDiagonal(all.Columns * noise);
        return Cholesky.TryFactor(scatter)
            ? [.. Enumerable.Range(0, scatter.Columns).Select(scatter.Column)]
            : throw new InvalidInputException(
                "The library's speeds are too far from their means to estimate a covariance from. Check its values.");
    }

    private static bool IsDetermined(SectionPoint[] probes, KrigingModel model)
    {
        try
        {
            return DistortionField.Through(probes, model).Observations.Count > model.Trend.TermCount;
        }
        catch (KrigingException)
        {
            return false;
        }
    }
}
