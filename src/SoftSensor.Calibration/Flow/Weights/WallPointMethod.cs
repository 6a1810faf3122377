using System.Numerics.Tensors;
using SoftSensor.Calibration.Flow.Meters;
using SoftSensor.Calibration.Flow.Sections;
using SoftSensor.Flow;
using SoftSensor.Kriging;

namespace SoftSensor.Calibration.Flow.Weights;

/// <summary>
/// Kriges the speed at the wall, multiplies it by rho, and kriges again with those points. The boundary layer thins as the flow
/// rises, so in turbulent flow 1 - rho is fitted as a multiple of the friction speed over the bulk speed.
/// </summary>
internal static class WallPointMethod
{
    private const int WallPoints = 32;

    public static FlowWeightMethod Fit(Meter meter, SectionSample[] samples)
    {
        var fit = PolynomialFit.Of(meter, samples.Select(sample => sample.Speeds));
        SectionPoint[] wall = [.. new Ring(1, 0, WallPoints, 0).Points()];
        double[][] toWall = Array.ConvertAll(wall, point => fit.System.Weights(point.Coordinates()));
        KrigingSystem withWall = DistortionField.Through([.. meter.Points, .. wall], fit.System.Model);

        (double[] direct, double[] throughWall) = Split(withWall, toWall, SectionRule.Gauss(24, 48));
        double laminarLoss = FitLoss(samples.Where(sample => sample.Section.IsLaminar), _ => 1);
        double lossPerFriction =
            FitLoss(samples.Where(sample => sample.Section.IsTurbulent), sample => Friction(sample.Section.Reynolds, sample.Flows));
        string description = meter.Rho is { } given
            ? $"{Figures.Fixed(given, 3)}, as given"
            : $"{Text(1e3)} in laminar flow, {Text(1e4)} at Reynolds 1e4, {Text(1e5)} at 1e5, {Text(1e6)} at 1e6";
        return fit.ToMethod(Over, KeyValuePair.Create("rho", description));

        WeightsAt Over(Ring[] rule)
        {
            (double[] own, double[] gained) = Split(withWall, toWall, rule);
            return (reynolds, flows) => [.. own.Zip(gained, (weight, gain) => weight + (Rho(reynolds, flows) * gain))];
        }

        double Rho(double reynolds, DevelopedFlows flows) =>
            meter.Rho ?? 1 - double.Lerp(laminarLoss, lossPerFriction * Friction(reynolds, flows), DevelopedFlow.TurbulentShare(reynolds));

        string Text(double reynolds) => Figures.Fixed(Rho(reynolds, DevelopedFlows.In(meter.Pipe)), 3);

        // The flow is linear in rho, so least squares has a closed form.
        double FitLoss(IEnumerable<SectionSample> some, Func<SectionSample, double> factor)
        {
            (double Effect, double Excess)[] pairs = [.. some.Select(sample =>
            {
                double wallPart = TensorPrimitives.Dot<double>(throughWall, sample.Speeds);
                return (wallPart * factor(sample), TensorPrimitives.Dot<double>(direct, sample.Speeds) + wallPart - 1);
            })];
            return pairs.Sum(pair => pair.Effect * pair.Excess) / pairs.Sum(pair => pair.Effect * pair.Effect);
        }
    }

    private static double Friction(double reynolds, DevelopedFlows flows) =>
        RadialProfile.FrictionRatio(Math.Max(reynolds, DevelopedFlow.TurbulentFrom), flows.RelativeRoughness);

    /// <summary>The weights that the probes have themselves, and those that they gain through the wall points at a rho of 1.</summary>
    private static (double[] Direct, double[] ThroughWall) Split(KrigingSystem withWall, double[][] toWall, Ring[] rule)
    {
        double[] all = new RingWeights(withWall, rule).Mean(), throughWall = new double[all.Length - WallPoints];
        for (int point = 0; point < WallPoints; point++)
        {
            TensorPrimitives.MultiplyAdd(toWall[point], all[throughWall.Length + point], throughWall, throughWall);
        }

        return (all[..throughWall.Length], throughWall);
    }
}
