using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Flow;

/// <summary>The vector loops that turn a complete reading into its <see cref="ProfileFeatures"/>, and their scratch space.</summary>
internal sealed class ReadingPass
{
    public const int UsualWidth = 16;

    // The rows of the scratch space. The moments, and then padding, run on from the residuals.
    private const int InverseRow = 1, WeightRow = 2, RatioRow = 3, FigureRow = 4, ResidualRow = 5, ConstantRow = 9, ProductRow = 12;

    private readonly FlowTables tables;
    private readonly Regime laminar;
    private readonly Regime turbulent;
    private readonly int width;

    private readonly AlignedArray<double> scratch;
    private Regime transitional;
    private double turbulentShare;
    private int node;

    public ReadingPass(FlowTables tables, FlowWeights weights)
    {
        (this.tables, laminar, turbulent, width) = (tables, weights.Laminar, weights.Turbulent, tables.Width);

        // With copies of the small tables behind the scratch space, one address serves the whole pass.
        scratch = new AlignedArray<double>((ProductRow + tables.Products.Stride) * width);
        MemoryMarshal.CreateSpan(ref tables.Constants[0, 0], tables.Constants.Rows * width).CopyTo(scratch.Span[(ConstantRow * width)..]);
        MemoryMarshal.CreateSpan(ref tables.Products[0, 0], tables.Products.Stride * width).CopyTo(scratch.Span[(ProductRow * width)..]);
    }

    /// <summary>The declared viscosity over the present one.</summary>
    public double ReynoldsFactor { get; set; } = 1;

    /// <summary>Where the speeds come from, if they come from pressures. Their noise then changes with each reading.</summary>
    public PitotSpeeds? Pitot { get; init; }

    public double FloorScale => Pitot?.FloorScale ?? 1;

    /// <summary>Room for a reading, padded with zeros.</summary>
    public Span<double> Speeds => scratch.Span[..width];

    /// <summary>The inverse of the developed profile at the last reading's Reynolds number.</summary>
    public Span<double> InverseProfile => scratch.Span.Slice(InverseRow * width, width);

    public Span<double> Weights => scratch.Span.Slice(WeightRow * width, width);

    /// <summary>Each speed over the developed profile.</summary>
    public Span<double> Ratios => scratch.Span.Slice(RatioRow * width, width);

    /// <summary>The precision times the ratios. Over the precision's diagonal, these are the leave-one-out residuals.</summary>
    public Span<double> Residuals => scratch.Span.Slice(ResidualRow * width, width);

    public bool IsTurbulent => node >= ReynoldsGrid.FirstTurbulent;

    /// <summary>The regime at the last reading's Reynolds number.</summary>
    public ref readonly Regime Regime
    {
        [MethodImpl(Simd.Inline)]
        get => ref IsTurbulent ? ref turbulent : ref transitional;
    }

    /// <summary>How deep in the transition the last reading lay: 1 halfway, and 0 at either end and outside it.</summary>
    public double TransitionDepth => IsTurbulent ? 0 : 4 * turbulentShare * (1 - turbulentShare);

    /// <summary>A speed that is not finite makes the features so, and does no other harm.</summary>
    [MethodImpl(Simd.Hot)]
    public void Run(ReadOnlySpan<double> speeds, out ProfileFeatures features)
    {
        if (speeds.Length != width)
        {
            speeds.CopyTo(Speeds);
            speeds = Speeds;
        }

        // With a constant width the compiler folds the addresses.
        features = width == UsualWidth ? RunInline(speeds, UsualWidth, blends: true) : RunInline(speeds, width, blends: true);
        Pitot?.Adjust(ref features.Node);
    }

    /// <summary>
    /// The same for speeds that fill the width. Unless it blends the regimes it calls nothing, so the features can stay in
    /// registers, but they hold only if the reading turns out to be turbulent.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    public ProfileFeatures RunInline(ReadOnlySpan<double> speeds, int count, bool blends)
    {
        var loop = new Loop(this, in speeds[0], count, blends);
        Simd.Run(ref loop);
        return loop.Features;
    }

    [MethodImpl(Simd.Inline)]
    private void Run<TVector>(ref readonly double speeds, nint n, bool blends, ref ProfileFeatures features)
        where TVector : struct, ISimd<TVector>
    {
        ref double work = ref scratch.First, constants = ref Unsafe.Add(ref work, ConstantRow * n);
        TVector first = TVector.Zero;
        for (nint i = 0; i < n; i += TVector.Count)
        {
            TVector.AddProduct(ref first, TVector.Load(in speeds, i), in constants, i);
        }

        int place = node = ReynoldsGrid.Locate(HorizontalReduce<double>.Sum(first) * ReynoldsFactor, out double share);
        if (blends && !IsTurbulent)
        {
            BlendRegimes((place + share) / ReynoldsGrid.FirstTurbulent);
        }

        ref double below = ref Unsafe.Add(ref tables.Nodes[0, 0], place * 2 * FlowTables.NodeLength((int)n));
        double bulk = Weigh(in speeds, ref below, TVector.Create(share), ref work, n);
        ref double ratios = ref Unsafe.Add(ref work, RatioRow * n);
        ref double residuals = ref Unsafe.Add(ref work, ResidualRow * n);
        RatioProduct.Multiply<TVector>(ref ratios, ref Unsafe.Add(ref work, ProductRow * n), ref residuals, n);
        (features.Misfit, features.WorstMisfit) = Compare<TVector>(ref ratios, ref residuals, ref constants, bulk, n);

        ref double moments = ref Unsafe.Add(ref residuals, n);
        (features.Bulk, features.Flatness, features.Waviness) = (bulk, moments, Unsafe.Add(ref moments, 1));
        (features.TiltX, features.TiltY) = (Unsafe.Add(ref moments, 2), Unsafe.Add(ref moments, 3));
        features.TiltSquared = (features.TiltX * features.TiltX) + (features.TiltY * features.TiltY);
        features.Tilt = Math.Sqrt(features.TiltSquared);
        features.Node = Unsafe.As<double, NodeFigures>(ref Unsafe.Add(ref work, FigureRow * n));
    }

    /// <summary>Interpolates between two nodes, and gives the bulk speed.</summary>
    [MethodImpl(Simd.Inline)]
    private static double Weigh<TVector>(ref readonly double speeds, ref double below, TVector share, ref double work, nint n)
        where TVector : struct, ISimd<TVector>
    {
        ref double rise = ref Unsafe.Add(ref below, FlowTables.NodeLength((int)n));
        TVector bulk = TVector.Zero;
        for (nint i = 0; i < n; i += TVector.Count)
        {
            TVector speed = TVector.Load(in speeds, i);
            TVector inverse = Between(ref below, ref rise, i, share);
            TVector weight = Between(ref below, ref rise, n + i, share);
            (speed * inverse).Store(ref work, (RatioRow * n) + i);
            inverse.Store(ref work, (InverseRow * n) + i);
            weight.Store(ref work, (WeightRow * n) + i);
            TVector.AddProduct(ref bulk, speed, weight);
        }

        for (nint i = 0; i < NodeFigures.Count; i += TVector.Count)
        {
            Between(ref below, ref rise, (2 * n) + i, share).Store(ref work, (FigureRow * n) + i);
        }

        return HorizontalReduce<double>.Sum(bulk);
    }

    /// <summary>Compares each probe with the others, and with the range that real flows give it.</summary>
    [MethodImpl(Simd.Inline)]
    private (double Misfit, double Worst) Compare<TVector>(
        ref double ratios, ref double residuals, ref double constants, double bulk, nint n)
        where TVector : struct, ISimd<TVector>
    {
        ref readonly Regime regime = ref Regime;
        TVector lessMiddle = TVector.Create((regime.Highest + regime.Lowest) / -2 * bulk);
        TVector reach = TVector.Create((regime.Highest - regime.Lowest) / 2 * Math.Abs(bulk));
        TVector misfit = TVector.Zero, worst = TVector.Zero, furthest = TVector.Zero;
        for (nint i = 0; i < n; i += TVector.Count)
        {
            TVector residual = TVector.Load(in residuals, i), ratio = TVector.Load(in ratios, i);
            TVector.AddProduct(ref misfit, residual, ratio);
            TVector.AddProduct(ref ratio, lessMiddle, in constants, (2 * n) + i);
            furthest = TVector.Max(furthest, TVector.Abs(ratio));
            worst = TVector.Max(worst, residual * TVector.Load(in constants, n + i) * residual);
        }

        worst = TVector.IfLess(reach, furthest, TVector.Create(double.PositiveInfinity), worst);

        // Rounding can leave a perfect fit just below zero.
        return (Math.Abs(HorizontalReduce<double>.Sum(misfit)), HorizontalReduce<double>.Max(worst));
    }

    [MethodImpl(Simd.Inline)]
    private static TVector Between<TVector>(ref double below, ref double rise, nint offset, TVector share)
        where TVector : struct, ISimd<TVector> =>
        TVector.MultiplyAdd(TVector.Load(in rise, offset), share, TVector.Load(in below, offset));

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void BlendRegimes(double share) =>
        (turbulentShare, transitional) = (share, share == 0 ? laminar : laminar.Towards(turbulent, share));

    private ref struct Loop(ReadingPass pass, ref readonly double speeds, int width, bool blends) : ISimdLoop
    {
        public ProfileFeatures Features;
        private readonly ref readonly double speeds = ref speeds;

        [MethodImpl(Simd.Inline)]
        public void Run<TVector>()
            where TVector : struct, ISimd<TVector> => pass.Run<TVector>(in speeds, width, blends, ref Features);
    }
}
