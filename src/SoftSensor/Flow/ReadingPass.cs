using System.Runtime.CompilerServices;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Flow;

/// <summary>The vector loops that turn a complete reading into its <see cref="Signature"/>, and their scratch space.</summary>
internal sealed class ReadingPass
{
    private const int UsualWidth = 16;

    private readonly FlowTables tables;
    private readonly Regime laminar;
    private readonly Regime turbulent;
    private readonly int width;

    // Rows: the speeds, the inverse profile, the weights, the ratios, the residuals, the moments and the node's figures.
    private readonly Matrix scratch;
    private Regime transitional;
    private int node;

    public ReadingPass(FlowTables tables, FlowWeights weights)
    {
        (this.tables, laminar, turbulent, width) = (tables, weights.Laminar, weights.Turbulent, tables.Width);
        scratch = new Matrix(7, width);
    }

    /// <summary>Room for a reading, padded with zeros.</summary>
    public Span<double> Speeds => scratch.PaddedRow(0);

    /// <summary>The inverse of the developed profile at the last reading's Reynolds number.</summary>
    public Span<double> InverseProfile => scratch.PaddedRow(1);

    public Span<double> Weights => scratch.PaddedRow(2);

    /// <summary>Each speed over the developed profile.</summary>
    public Span<double> Ratios => scratch.PaddedRow(3);

    /// <summary>The precision times the ratios. Over the precision's diagonal, these are the leave-one-out residuals.</summary>
    public Span<double> Residuals => scratch.PaddedRow(4);

    /// <summary>The regime at the last reading's Reynolds number.</summary>
    public ref readonly Regime Regime
    {
        [MethodImpl(Simd.Inline)]
        get => ref node >= ReynoldsGrid.FirstTurbulent ? ref turbulent : ref transitional;
    }

    /// <summary>A speed that is not finite makes the signature so, and does no other harm.</summary>
    [MethodImpl(Simd.Inline)]
    public void Run(ReadOnlySpan<double> speeds, out Signature signature)
    {
        if (speeds.Length != width)
        {
            speeds.CopyTo(Speeds);
            speeds = Speeds;
        }

        Unsafe.SkipInit(out signature);
        var loop = new Loop(this, in speeds[0], ref signature);
        Simd.Run(ref loop);
    }

    [MethodImpl(Simd.Inline)]
    private void Run<TVector>(ref readonly double speeds, nint n, ref Signature signature)
        where TVector : struct, ISimd<TVector>
    {
        ref double constants = ref tables.Constants[0, 0];
        ref double work = ref scratch[0, 0];
        TVector first = TVector.Zero;
        for (nint i = 0; i < n; i += TVector.Count)
        {
            first = TVector.MultiplyAdd(TVector.Load(in speeds, i), TVector.Load(in constants, i), first);
        }

        node = ReynoldsGrid.Locate(TVector.Sum(first), out double share);
        if (node < ReynoldsGrid.FirstTurbulent)
        {
            BlendRegimes((node + share) / ReynoldsGrid.FirstTurbulent);
        }

        signature.Bulk = Weigh(in speeds, ref tables.Nodes[node, 0], TVector.Create(share), ref work, n);
        Compare<TVector>(ref tables.Products[0, 0], ref constants, ref work, n, ref signature);

        ref double moments = ref Unsafe.Add(ref work, 5 * n);
        signature.Flatness = moments;
        signature.Waviness = Unsafe.Add(ref moments, 1);
        signature.TiltX = Unsafe.Add(ref moments, 2);
        signature.TiltY = Unsafe.Add(ref moments, 3);
        signature.Node = Unsafe.As<double, NodeFigures>(ref Unsafe.Add(ref work, 6 * n));
    }

    /// <summary>Interpolates between two nodes, and gives the bulk speed.</summary>
    [MethodImpl(Simd.Inline)]
    private static double Weigh<TVector>(ref readonly double speeds, ref double below, TVector share, ref double work, nint n)
        where TVector : struct, ISimd<TVector>
    {
        ref double above = ref Unsafe.Add(ref below, (2 * n) + Simd.MaxCount);
        TVector bulk = TVector.Zero;
        for (nint i = 0; i < n; i += TVector.Count)
        {
            TVector speed = TVector.Load(in speeds, i);
            TVector inverse = Between(ref below, ref above, i, share);
            TVector weight = Between(ref below, ref above, n + i, share);
            (speed * inverse).Store(ref work, (3 * n) + i);
            inverse.Store(ref work, n + i);
            weight.Store(ref work, (2 * n) + i);
            bulk = TVector.MultiplyAdd(speed, weight, bulk);
        }

        for (nint i = 0; i < 4; i += TVector.Count)
        {
            Between(ref below, ref above, (2 * n) + i, share).Store(ref work, (6 * n) + i);
        }

        return TVector.Sum(bulk);
    }

    /// <summary>Compares each probe with the others, and with the range that real flows give it.</summary>
    [MethodImpl(Simd.Inline)]
    private void Compare<TVector>(ref double products, ref double constants, ref double work, nint n, ref Signature signature)
        where TVector : struct, ISimd<TVector>
    {
        ref double ratios = ref Unsafe.Add(ref work, 3 * n);
        ref readonly Regime regime = ref Regime;
        TVector middle = TVector.Create((regime.Highest + regime.Lowest) / 2 * signature.Bulk);
        TVector reach = TVector.Create((regime.Highest - regime.Lowest) / 2 * Math.Abs(signature.Bulk));
        TVector misfit = TVector.Zero, worst = TVector.Zero, excess = TVector.Zero;
        for (nint i = 0; i < n; i += TVector.Count)
        {
            TVector residual = Product<TVector>(ref ratios, ref Unsafe.Add(ref products, i), n);
            TVector ratio = TVector.Load(in ratios, i);
            TVector own = residual * residual * TVector.Load(in constants, n + i);
            residual.Store(ref work, (4 * n) + i);
            misfit = TVector.MultiplyAdd(residual, ratio, misfit);
            worst = TVector.MultiplyAdd(own * own, own * own, worst);
            excess = TVector.MultiplyAdd(TVector.Max(TVector.Abs(ratio - middle) - reach, TVector.Zero), TVector.Load(in constants, (2 * n) + i), excess);
        }

        for (nint i = 0; i < FlowWeights.MomentCount; i += TVector.Count)
        {
            Product<TVector>(ref ratios, ref Unsafe.Add(ref products, n + i), n).Store(ref work, (5 * n) + i);
        }

        // Rounding can leave a perfect fit just below zero.
        signature.Misfit = Math.Abs(TVector.Sum(misfit));
        signature.WorstMisfitSquared = Math.Sqrt(TVector.Sum(worst));
        signature.Excess = TVector.Sum(excess);
    }

    /// <summary>One vector of columns of the products, times the ratios. Four sums keep the multipliers busy.</summary>
    [MethodImpl(Simd.Inline)]
    private static TVector Product<TVector>(ref double ratios, ref double column, nint n)
        where TVector : struct, ISimd<TVector>
    {
        nint stride = n + Simd.MaxCount;
        TVector a = TVector.Zero, b = TVector.Zero, c = TVector.Zero, d = TVector.Zero;
        for (nint row = 0; row < n; row += 4)
        {
            ref double ratio = ref Unsafe.Add(ref ratios, row);
            ref double cell = ref Unsafe.Add(ref column, row * stride);
            a = TVector.MultiplyAdd(TVector.Create(ratio), TVector.Load(in cell), a);
            b = TVector.MultiplyAdd(TVector.Create(Unsafe.Add(ref ratio, 1)), TVector.Load(in cell, stride), b);
            c = TVector.MultiplyAdd(TVector.Create(Unsafe.Add(ref ratio, 2)), TVector.Load(in cell, 2 * stride), c);
            d = TVector.MultiplyAdd(TVector.Create(Unsafe.Add(ref ratio, 3)), TVector.Load(in cell, 3 * stride), d);
        }

        return a + b + (c + d);
    }

    [MethodImpl(Simd.Inline)]
    private static TVector Between<TVector>(ref double below, ref double above, nint offset, TVector share)
        where TVector : struct, ISimd<TVector>
    {
        TVector start = TVector.Load(in below, offset);
        return TVector.MultiplyAdd(TVector.Load(in above, offset) - start, share, start);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void BlendRegimes(double turbulentShare) => transitional = turbulentShare == 0 ? laminar : laminar.Towards(turbulent, turbulentShare);

    private readonly ref struct Loop : ISimdLoop
    {
        private readonly ReadingPass pass;
        private readonly ref readonly double speeds;
        private readonly ref Signature signature;

        public Loop(ReadingPass pass, ref readonly double speeds, ref Signature signature)
        {
            this.pass = pass;
            this.speeds = ref speeds;
            this.signature = ref signature;
        }

        [MethodImpl(Simd.Hot)]
        public void Run<TVector>()
            where TVector : struct, ISimd<TVector>
        {
            // With a constant width the compiler unrolls the loops and folds the addresses.
            if (pass.width == UsualWidth)
            {
                pass.Run<TVector>(in speeds, UsualWidth, ref signature);
            }
            else
            {
                RunAnyWidth<TVector>();
            }
        }

        [MethodImpl(Simd.Hot)]
        private void RunAnyWidth<TVector>()
            where TVector : struct, ISimd<TVector> => pass.Run<TVector>(in speeds, pass.width, ref signature);
    }
}
