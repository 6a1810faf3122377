using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Flow;

/// <summary>A model's weights, laid out in aligned and padded rows for <see cref="ReadingPass"/>. Immutable once built.</summary>
internal sealed class FlowTables
{
    /// <summary>The node whose weights give the first estimate. In the transition, an error in the Reynolds number matters most.</summary>
    private const int FirstGuessNode = 2;

    /// <summary>Speeds that differ by less than the bulk speed at this Reynolds number never contradict each other.</summary>
    private const double QuietReynolds = 10;

    /// <summary>The misfit of a noise floor stays under this many times its mean, even with few probes.</summary>
    private const double FloorMisfits = 5;

    /// <summary>A moment of noise stays under this many times each probe's standard error.</summary>
    private const double FloorMoments = 3;

    public FlowTables(Pipe pipe, ProbeNoise noise, FlowWeights weights)
    {
        Count = weights.Points.Length;
        Width = Simd.Pad(Count);
        (NoiseFloor, QuietSpeed) = (noise.Floor, Math.Max(noise.Floor, pipe.BulkSpeedAt(QuietReynolds)));
        FloorAllowance = FloorMisfits * weights.Freedom * Math.Pow(noise.Floor / QuietSpeed, 2);
        ShapeAllowance = weights.Rules.IsFormat1 ? double.PositiveInfinity : FloorMoments * noise.Floor;
        Products = new Matrix(Width, RatioProduct.Columns(Width, Simd.Count));
        Constants = new Matrix(3, Width);
        for (int i = 0; i < Count; i++)
        {
            weights.Precision.AsSpan(i * Count, Count).CopyTo(Products.Row(i));
            for (int moment = 0; moment < FlowWeights.MomentCount; moment++)
            {
                Products[i, Width + moment] = weights.Moments[moment][i];
            }

            Constants[0, i] = weights.Nodes[FirstGuessNode].Weights[i] * pipe.ReynoldsAt(1) / ReynoldsGrid.First;
            Constants[1, i] = 1 / Products[i, i];
            Constants[2, i] = 1;
            Trace += Products[i, i];
        }

        int length = NodeLength(Width);
        Nodes = new Matrix(ReynoldsGrid.Count, 2 * length);
        for (int node = ReynoldsGrid.Count - 1; node >= 0; node--)
        {
            Span<double> row = Nodes.Row(node);
            Fill(row, WhenGuessed(node, weights.Nodes), noise, weights.Freedom);
            TensorPrimitives.Subtract(Nodes.Row(Math.Min(node + 1, ReynoldsGrid.Count - 1))[..length], row[..length], row[length..]);
        }
    }

    public int Count { get; }

    /// <summary>The count of probes, padded to whole vectors.</summary>
    public int Width { get; }

    public double NoiseFloor { get; }

    public double QuietSpeed { get; }

    /// <summary>How many times the quiet misfit the declared noise floor can cause.</summary>
    public double FloorAllowance { get; }

    /// <summary>How far beyond the known shapes the declared noise floor can take a reading, in m/s.</summary>
    public double ShapeAllowance { get; }

    /// <summary>The trace of the precision.</summary>
    public double Trace { get; }

    /// <summary>For each probe: its row of the precision, then its weight in each moment.</summary>
    public Matrix Products { get; }

    /// <summary>Three rows: the weights for a first place on the grid, the precision's inverse diagonal, and 1 for each probe.</summary>
    public Matrix Constants { get; }

    public ReadOnlySpan<double> InverseDiagonal => Constants.Row(1);

    /// <summary>
    /// For each node: the inverse of the developed profile, the weights and the <see cref="NodeFigures"/>, and then how much
    /// each of them changes up to the next node.
    /// </summary>
    public Matrix Nodes { get; }

    [MethodImpl(Simd.Inline)]
    public static int NodeLength(int width) => (2 * width) + Simd.MaxCount;

    /// <summary>The first guess reads turbulent flow up to a tenth low, so each row is for the flow that is guessed to be there.</summary>
    private static WeightNode WhenGuessed(int node, IReadOnlyList<WeightNode> nodes)
    {
        if (node <= ReynoldsGrid.FirstTurbulent)
        {
            return nodes[node];
        }

        double guessed = TensorPrimitives.Dot<double>(nodes[FirstGuessNode].Weights, nodes[node].Profile);
        double reynolds = Math.Max(ReynoldsGrid.At(node) / guessed, DevelopedFlow.TurbulentFrom);
        int below = ReynoldsGrid.Locate(reynolds / ReynoldsGrid.First, out double share);
        return nodes[below].Towards(nodes[below + 1], share);
    }

    private void Fill(Span<double> row, WeightNode node, ProbeNoise noise, int freedom)
    {
        double gainSquared = 0, influence = 0, quiet = 0;
        for (int i = 0; i < Count; i++)
        {
            (double speed, double weight) = (node.Profile[i], node.Weights[i]);
            (row[i], row[Width + i]) = (1 / speed, weight);
            gainSquared += weight * weight;
            influence += Math.Pow(weight * speed, 2) / Products[i, i] / Count;
            quiet += Products[i, i] * Math.Pow(QuietSpeed / speed, 2) / freedom;
        }

        double relative = Math.Pow(node.ProfileError, 2) + Math.Pow(noise.Relative * node.NoiseGain, 2);
        ReadOnlySpan<double> figures = [relative, noise.Floor * noise.Floor * gainSquared, influence, quiet];
        figures.CopyTo(row[(2 * Width)..]);
    }
}
