using System.Runtime.CompilerServices;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Kriging.Online;

/// <summary>
/// A quadratic form whose rows are packed in strips two vectors high, column by column, without the zeros at their ends.
/// Lanes run across rows, so no sum crosses lanes. Each row sums its even and its odd columns apart, for
/// any size of batch, so a batch is rounded as one reading is.
/// </summary>
internal sealed unsafe class PackedQuadraticForm<T, TLanes, TVector> : QuadraticForm
    where T : unmanaged
    where TLanes : struct, ILanes<TLanes, T>
    where TVector : struct, ISimd<TVector>
{
    // The columns of each strip, counted from the first that any row uses. No strip has fewer than the one before.
    private readonly int[] strips;
    private readonly int start;
    private readonly AlignedArray<T> cells;
    private readonly AlignedArray<double> signs;

    // With d = features - centre, the form is constant + linear'd + the signed squares of the rows times d.
    private readonly AlignedArray<double> centre;
    private readonly AlignedArray<double> linear;
    private readonly double constant;

    // A slot holds d, then the rows' products, each followed by a spare line for the vector that may run over.
    private readonly int productsStart;
    private readonly int slotLength;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public PackedQuadraticForm(VarianceRows rows, double[] centre)
    {
        // The empty rows that fill a strip go first, where strips are shortest.
        int empty = Simd.RoundUp(rows.Count, Height) - rows.Count;
        start = rows.Start & ~1;
        strips = new int[(empty + rows.Count) / Height];
        for (int strip = 0; strip < strips.Length; strip++)
        {
            strips[strip] = Simd.RoundUp(rows[((strip + 1) * Height) - 1 - empty].End, 2) - start;
        }

        cells = new AlignedArray<T>(strips.Sum() * Height);
        signs = new AlignedArray<double>(Simd.Pad(strips.Length * Height));
        this.centre = new AlignedArray<double>(centre.Length);
        centre.CopyTo(this.centre.Span);
        linear = new AlignedArray<double>(centre.Length);
        productsStart = Simd.RoundUp(centre.Length, 16) + 16;
        slotLength = productsStart + Simd.RoundUp(signs.Length, 16) + 16;

        var row = new double[centre.Length];
        for (int place = empty, first = 0; place < empty + rows.Count; place++)
        {
            rows.CopyTo(place - empty, row);
            double sign = signs[place] = rows[place - empty].Sign, atCentre = Spans.Dot(row, centre);
            constant += sign * atCentre * atCentre;
            Spans.AddScaled(row, 2 * sign * atCentre, linear.Span);
            int count = strips[place / Height];
            for (int column = 0; column < count; column++)
            {
                cells[first + (column * Height) + (place % Height)] = Round(row[start + column]);
            }

            first += (place + 1) % Height == 0 ? count * Height : 0;
        }
    }

    public override int ScratchLength => BatchSize * slotLength * sizeof(T) / sizeof(double);

    public override bool UsesSingles => typeof(T) == typeof(float);

    private static int Height => 2 * TLanes.Count;

    [MethodImpl(Simd.Hot)]
    public override double Take(ReadOnlySpan<double> features, int slot, Span<double> scratch)
    {
        TVector sum = TVector.Zero;
        fixed (double* values = features[..centre.Length], middle = &centre.First, slope = &linear.First, slots = scratch[..ScratchLength])
        {
            T* differences = (T*)slots + (slot * slotLength);
            for (nint at = 0, end = centre.Length; at < end; at += TVector.Count)
            {
                TVector difference = TVector.Load(in *values, at) - TVector.Load(in *middle, at);
                sum += difference * TVector.Load(in *slope, at);
                if (typeof(T) == typeof(float))
                {
                    difference.StoreSingles(ref *(float*)differences, at);
                }
                else
                {
                    difference.Store(ref *(double*)differences, at);
                }
            }
        }

        return constant + TVector.Sum(sum);
    }

    [MethodImpl(Simd.Hot)]
    public override void AddSquares(Span<double> results, Span<double> scratch)
    {
        fixed (T* first = &cells.First)
        fixed (double* sign = &signs.First, slots = scratch[..ScratchLength])
        {
            T* strip = first, differences = (T*)slots + start, products = (T*)slots + productsStart;
            int inThrees = results.Length / 3 * 3;
            for (int index = 0; index < strips.Length && inThrees > 0; strip += strips[index++] * Height)
            {
                for (int at = 0; at < inThrees * slotLength; at += 3 * slotLength)
                {
                    MultiplyThree(strip, strips[index], differences + at, products + at + (index * Height), slotLength);
                }
            }

            for (int slot = 0; slot < results.Length; slot++, differences += slotLength, products += slotLength)
            {
                if (slot >= inThrees)
                {
                    MultiplyOne(first, differences, products);
                }

                results[slot] += SignedSquares(products, sign, signs.Length);
            }
        }
    }

    /// <summary>Cells too small to matter become 0, since products that underflow are slow.</summary>
    [MethodImpl(Simd.Inline)]
    private static T Round(double cell) =>
        typeof(T) == typeof(float) ? Unsafe.BitCast<float, T>(Math.Abs(cell) < 1e-25 ? 0 : (float)cell) : Unsafe.BitCast<double, T>(cell);

    [MethodImpl(Simd.Inline)]
    private static double SignedSquares(T* products, double* signs, nint count)
    {
        TVector sum = TVector.Zero;
        for (nint at = 0; at < count; at += TVector.Count)
        {
            TVector product =
                typeof(T) == typeof(float) ? TVector.LoadSingles(in *(float*)products, at) : TVector.Load(in *(double*)products, at);
            sum += product * product * TVector.Load(in *signs, at);
        }

        return TVector.Sum(sum);
    }

    [MethodImpl(Simd.Inline)]
    private static void Accumulate(T factor, TLanes top, TLanes bottom, ref TLanes topSum, ref TLanes bottomSum)
    {
        TLanes spread = TLanes.Broadcast(factor);
        TLanes.AddProduct(ref topSum, spread, top);
        TLanes.AddProduct(ref bottomSum, spread, bottom);
    }

    [MethodImpl(Simd.Inline)]
    private static void Store(T* products, TLanes top, TLanes bottom)
    {
        top.Store(ref *products);
        bottom.Store(ref *products, TLanes.Count);
    }

    [MethodImpl(Simd.Inline)]
    private static void AddColumn(TLanes factor, T* column, ref TLanes topSum, ref TLanes bottomSum)
    {
        TLanes.AddProduct(ref topSum, factor, in *column, 0);
        TLanes.AddProduct(ref bottomSum, factor, in *column, TLanes.Count);
    }

    [MethodImpl(Simd.Hot)]
    private static void MultiplyThree(T* strip, int count, T* x, T* products, nint next)
    {
        TLanes evenTop0 = TLanes.Zero, evenBottom0 = evenTop0, oddTop0 = evenTop0, oddBottom0 = evenTop0;
        TLanes evenTop1 = evenTop0, evenBottom1 = evenTop0, oddTop1 = evenTop0, oddBottom1 = evenTop0;
        TLanes evenTop2 = evenTop0, evenBottom2 = evenTop0, oddTop2 = evenTop0, oddBottom2 = evenTop0;
        for (T* end = x + count, y = x + next, z = y + next; x < end; x += 2, y += 2, z += 2, strip += 2 * Height)
        {
            TLanes top = TLanes.Load(in *strip), bottom = TLanes.Load(in *strip, TLanes.Count);
            Accumulate(x[0], top, bottom, ref evenTop0, ref evenBottom0);
            Accumulate(y[0], top, bottom, ref evenTop1, ref evenBottom1);
            Accumulate(z[0], top, bottom, ref evenTop2, ref evenBottom2);
            top = TLanes.Load(in *strip, Height);
            bottom = TLanes.Load(in *strip, Height + TLanes.Count);
            Accumulate(x[1], top, bottom, ref oddTop0, ref oddBottom0);
            Accumulate(y[1], top, bottom, ref oddTop1, ref oddBottom1);
            Accumulate(z[1], top, bottom, ref oddTop2, ref oddBottom2);
        }

        Store(products, evenTop0 + oddTop0, evenBottom0 + oddBottom0);
        Store(products + next, evenTop1 + oddTop1, evenBottom1 + oddBottom1);
        Store(products + (2 * next), evenTop2 + oddTop2, evenBottom2 + oddBottom2);
    }

    /// <summary>Takes two strips at a time, since the four sums of one would each wait for its last product.</summary>
    [MethodImpl(Simd.Hot)]
    private void MultiplyOne(T* strip, T* differences, T* products)
    {
        for (int index = 1 - (strips.Length % 2); index < strips.Length; index += 2)
        {
            TLanes evenTop0 = TLanes.Zero, evenBottom0 = evenTop0, oddTop0 = evenTop0, oddBottom0 = evenTop0;
            TLanes evenTop1 = evenTop0, evenBottom1 = evenTop0, oddTop1 = evenTop0, oddBottom1 = evenTop0;
            int shared = index > 0 ? strips[index - 1] : 0;
            T* x = differences, shorter = strip;
            strip += shared * Height;
            for (T* end = x + shared; x < end; x += 2, shorter += 2 * Height, strip += 2 * Height)
            {
                TLanes even = TLanes.Broadcast(x[0]), odd = TLanes.Broadcast(x[1]);
                AddColumn(even, shorter, ref evenTop0, ref evenBottom0);
                AddColumn(odd, shorter + Height, ref oddTop0, ref oddBottom0);
                AddColumn(even, strip, ref evenTop1, ref evenBottom1);
                AddColumn(odd, strip + Height, ref oddTop1, ref oddBottom1);
            }

            for (T* end = differences + strips[index]; x < end; x += 2, strip += 2 * Height)
            {
                AddColumn(TLanes.Broadcast(x[0]), strip, ref evenTop1, ref evenBottom1);
                AddColumn(TLanes.Broadcast(x[1]), strip + Height, ref oddTop1, ref oddBottom1);
            }

            // An odd strip out is the first, whose place then takes the zeros of its missing partner before its own sums.
            Store(products + (Math.Max(0, index - 1) * Height), evenTop0 + oddTop0, evenBottom0 + oddBottom0);
            Store(products + (index * Height), evenTop1 + oddTop1, evenBottom1 + oddBottom1);
        }
    }
}
