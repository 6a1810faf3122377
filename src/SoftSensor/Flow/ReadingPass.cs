using System.Runtime.CompilerServices;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Flow;

/// <summary>The vector loops that turn a complete reading into its <see cref="Signature"/>, and their scratch space.</summary>
internal sealed class ReadingPass
{
    private const int UsualWidth = 16;

    // The rows of the scratch space. The moments, and then padding, run on from the residuals.
    private const int InverseRow = 1, WeightRow = 2, RatioRow = 3, FigureRow = 4, ResidualRow = 5, ScratchRows = 9;

    private readonly FlowTables tables;
    private readonly Regime laminar;
    private readonly Regime turbulent;
    private readonly int width;

    private readonly Matrix scratch;
    private Regime transitional;
    private int node;

    public ReadingPass(FlowTables tables, FlowWeights weights)
    {
        (this.tables, laminar, turbulent, width) = (tables, weights.Laminar, weights.Turbulent, tables.Width);
        scratch = new Matrix(ScratchRows, width);
    }

    /// <summary>Room for a reading, padded with zeros.</summary>
    public Span<double> Speeds => scratch.PaddedRow(0);

    /// <summary>The inverse of the developed profile at the last reading's Reynolds number.</summary>
    public Span<double> InverseProfile => scratch.PaddedRow(InverseRow);

    public Span<double> Weights => scratch.PaddedRow(WeightRow);

    /// <summary>Each speed over the developed profile.</summary>
    public Span<double> Ratios => scratch.PaddedRow(RatioRow);

    /// <summary>The precision times the ratios. Over the precision's diagonal, these are the leave-one-out residuals.</summary>
    public Span<double> Residuals => scratch.PaddedRow(ResidualRow);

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

        node = ReynoldsGrid.Locate(Folds.Sum(first), out double share);
        if (node < ReynoldsGrid.FirstTurbulent)
        {
            BlendRegimes((node + share) / ReynoldsGrid.FirstTurbulent);
        }

        double bulk = Weigh(in speeds, ref tables.Nodes[node, 0], TVector.Create(share), ref work, n);
        ref double ratios = ref Unsafe.Add(ref work, RatioRow * n);
        ref double residuals = ref Unsafe.Add(ref work, ResidualRow * n);
        Multiply<TVector>(ref ratios, ref tables.Products[0, 0], ref residuals, n);
        (signature.Misfit, signature.WorstMisfit) = Compare<TVector>(ref ratios, ref residuals, ref constants, bulk, n);

        ref double moments = ref Unsafe.Add(ref residuals, n);
        signature.Bulk = bulk;
        signature.Flatness = moments;
        signature.Waviness = Unsafe.Add(ref moments, 1);
        signature.TiltX = Unsafe.Add(ref moments, 2);
        signature.TiltY = Unsafe.Add(ref moments, 3);
        signature.Node = Unsafe.As<double, NodeFigures>(ref Unsafe.Add(ref work, FigureRow * n));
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
            (speed * inverse).Store(ref work, (RatioRow * n) + i);
            inverse.Store(ref work, (InverseRow * n) + i);
            weight.Store(ref work, (WeightRow * n) + i);
            bulk = TVector.MultiplyAdd(speed, weight, bulk);
        }

        for (nint i = 0; i < NodeFigures.Count; i += TVector.Count)
        {
            Between(ref below, ref above, (2 * n) + i, share).Store(ref work, (FigureRow * n) + i);
        }

        return Folds.Sum(bulk);
    }

    /// <summary>The ratios times the products. Three vectors of columns share each broadcast, and two sets of sums hide the latency.</summary>
    [MethodImpl(Simd.Inline)]
    private static void Multiply<TVector>(ref double ratios, ref double products, ref double result, nint n)
        where TVector : struct, ISimd<TVector>
    {
        nint stride = FlowTables.ProductColumns((int)n), lanes = TVector.Count;
        for (nint column = 0; column < n + FlowWeights.MomentCount; column += 3 * lanes)
        {
            TVector a = TVector.Zero, b = TVector.Zero, c = TVector.Zero, d = TVector.Zero, e = TVector.Zero, f = TVector.Zero;
            for (nint row = 0; row < n; row += 2)
            {
                ref double cell = ref Unsafe.Add(ref products, (row * stride) + column);
                TVector even = TVector.Create(Unsafe.Add(ref ratios, row)), odd = TVector.Create(Unsafe.Add(ref ratios, row + 1));
                a = TVector.MultiplyAdd(even, TVector.Load(in cell), a);
                b = TVector.MultiplyAdd(even, TVector.Load(in cell, lanes), b);
                c = TVector.MultiplyAdd(even, TVector.Load(in cell, 2 * lanes), c);
                d = TVector.MultiplyAdd(odd, TVector.Load(in cell, stride), d);
                e = TVector.MultiplyAdd(odd, TVector.Load(in cell, stride + lanes), e);
                f = TVector.MultiplyAdd(odd, TVector.Load(in cell, stride + (2 * lanes)), f);
            }

            (a + d).Store(ref result, column);
            (b + e).Store(ref result, column + lanes);
            (c + f).Store(ref result, column + (2 * lanes));
        }
    }

    /// <summary>Compares each probe with the others, and with the range that real flows give it.</summary>
    [MethodImpl(Simd.Inline)]
    private (double Misfit, double Worst) Compare<TVector>(ref double ratios, ref double residuals, ref double constants, double bulk, nint n)
        where TVector : struct, ISimd<TVector>
    {
        ref readonly Regime regime = ref Regime;
        TVector middle = TVector.Create((regime.Highest + regime.Lowest) / 2 * bulk);
        TVector reach = TVector.Create((regime.Highest - regime.Lowest) / 2 * Math.Abs(bulk));
        TVector misfit = TVector.Zero, worst = TVector.Zero;
        for (nint i = 0; i < n; i += TVector.Count)
        {
            TVector residual = TVector.Load(in residuals, i), ratio = TVector.Load(in ratios, i);
            TVector offset = TVector.Abs(ratio - middle) * TVector.Load(in constants, (2 * n) + i);
            worst = TVector.IfLess(reach, offset, TVector.Create(double.PositiveInfinity), worst);
            worst = TVector.Max(worst, residual * TVector.Load(in constants, n + i) * residual);
            misfit = TVector.MultiplyAdd(residual, ratio, misfit);
        }

        // Rounding can leave a perfect fit just below zero.
        return (Math.Abs(Folds.Sum(misfit)), Folds.Max(worst));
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
            // With a constant width the compiler folds the addresses.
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
