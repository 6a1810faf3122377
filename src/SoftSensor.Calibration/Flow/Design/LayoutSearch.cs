using System.Numerics.Tensors;
using SoftSensor.Calibration.Flow.Sections;
using SoftSensor.Calibration.Flow.Weights;
using SoftSensor.Flow;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Calibration.Flow.Design;

/// <summary>What a layout must respect, in fractions of the pipe's radius.</summary>
/// <param name="Clearance">The least distance from a probe to the wall.</param>
/// <param name="Spacing">The least distance between two probes.</param>
internal sealed record LayoutOptions(double Clearance = 0.15, double Spacing = 0.1)
{
    public double Outermost => 1 - Clearance;

    /// <summary>By how much, in all, pairs of probes are too close.</summary>
    public double Crowding(SectionPoint[] points)
    {
        (double X, double Y)[] places = Array.ConvertAll(points, point => (point.X, point.Y));
        return places.SelectMany((a, index) => places.Take(index).Select(b => Math.Max(Spacing - double.Hypot(a.X - b.X, a.Y - b.Y), 0)))
            .Sum();
    }
}

/// <summary>Finds the layout of rings with the least expected squared error of the flow.</summary>
/// <param name="limits">What it must respect.</param>
/// <param name="noise">Of the probes.</param>
/// <param name="sections">The flows that it is to measure.</param>
internal sealed class LayoutSearch(LayoutOptions limits, ProbeNoise noise, IReadOnlyList<Section> sections)
{
    private const int Turns = 10;

    /// <summary>Laminar errors are several times larger, and would otherwise decide the layout.</summary>
    private const double LaminarImportance = 0.1;

    /// <summary>A move that gains less than this share of the cost is within the scatter of so few turns.</summary>
    private const double MinGain = 0.003;

    /// <summary>An error of 10%. Higher costs are penalties for crowding, of which any gain counts.</summary>
    private const double MaxFeasibleCost = 0.01;

    private static readonly Ring[] Rule = SectionRule.Gauss(12, 29);
    private static readonly double[] Steps = [0.08, 0.03, 0.01];
    private static readonly bool[] EitherWay = [true, false];

    /// <returns>Null if no layout was found within the limits.</returns>
    public SectionPoint[]? Best(int probes, CancellationToken cancellation = default)
    {
        int usual = (int)Math.Round(0.6 * Math.Sqrt(probes));
        RingLayout[] starts = [..
            from rings in Enumerable.Range(usual - 1, 3)
            from onAxis in EitherWay
            where rings >= 1 && 2 * rings <= probes - (onAxis ? 1 : 0)
            select RingLayout.Even(probes, onAxis, rings, limits.Outermost)];
        SectionPoint[] best = Cores.Map(starts.Length, start => Descend(starts[start], cancellation))
            .MinBy(result => result.Cost).Layout.Points;
        return limits.Crowding(best) == 0 ? best : null;
    }

    private (RingLayout Layout, double Cost) Descend(RingLayout layout, CancellationToken cancellation)
    {
        double cost = Cost(layout.Points);
        foreach (double step in Steps)
        {
            while (true)
            {
                cancellation.ThrowIfCancellationRequested();
                (RingLayout next, double nextCost) = layout.Neighbours(step, limits.Outermost)
                    .Select(other => (Layout: other, Cost: Cost(other.Points)))
                    .DefaultIfEmpty((Layout: layout, Cost: cost))
                    .MinBy(move => move.Cost);
                if (nextCost >= cost - (MinGain * Math.Min(cost, MaxFeasibleCost)))
                {
                    break;
                }

                (layout, cost) = (next, nextCost);
            }
        }

        return (layout, cost);
    }

    /// <summary>The error in developed flow counts too, so that no layout gains by cancelling the simulations' own bias.</summary>
    private double Cost(SectionPoint[] points)
    {
        if (limits.Crowding(points) is > 0 and double crowding)
        {
            return 1 + crowding;
        }

        WeightsAt weightsAt = FlowWeightMethod.WallLaw(points, noise).Over(Rule);
        (double squares, double count) = (0, 0);
        foreach (IGrouping<double, Section> flow in sections.GroupBy(section => section.Reynolds))
        {
            WeightNode node = WeightTable.Node(weightsAt, points, flow.Key, DevelopedFlows.Smooth);
            double certain = Math.Pow(node.ProfileError, 2) + Math.Pow(noise.Relative * node.NoiseGain, 2);
            foreach (SectionSample sample in SectionSample.Of(flow, points, Turns, DevelopedFlows.Smooth))
            {
                double importance = sample.Section.IsTurbulent ? 1 : LaminarImportance;
                squares += importance * (certain + Math.Pow(TensorPrimitives.Dot<double>(node.Weights, sample.Speeds) - 1, 2));
                count += importance;
            }
        }

        return squares / count;
    }
}
