using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace SoftSensor.Kriging.LinearAlgebra;

/// <summary>
/// Exponentials and logarithms that inline into a fused loop. They are good to about 1e-15, and skip the special cases
/// that covariances never meet. The polynomials interpolate at Chebyshev nodes.
/// </summary>
internal static class SimdMath
{
    public const double Log2OfE = 1.4426950408889634;

    public const double LogOf2 = 0.6931471805599453;

    public const double MaxHalvings = 200, MaxHalvingsOfSingles = 50;

    private const double TwoToThe52 = 4503599627370496;
    private const int ExponentBias = 1023;
    private const long OneBits = 0x3FF0000000000000;
    private const long RootHalfBits = 0x3FE6A09E667F3BCD;
    private const long FractionBits = 0x000FFFFFFFFFFFFF;

    /// <summary>The logarithm of a number that is not negative. Zero gives about -709.</summary>
    [MethodImpl(Simd.Inline)]
    public static TVector Log<TVector>(TVector x)
        where TVector : struct, ISimd<TVector> => Log2(x) * TVector.Create(LogOf2);

    /// <summary>A power of a number that is not negative. Zero counts as 1e-308.</summary>
    [MethodImpl(Simd.Inline)]
    public static TVector Pow<TVector>(TVector x, TVector power)
        where TVector : struct, ISimd<TVector> => Exp2(power * Log2(x));

    /// <summary>2 to the power x: exactly 0 far below -1023, and infinite from 1024 up.</summary>
    [MethodImpl(Simd.Inline)]
    public static TVector Exp2<TVector>(TVector x)
        where TVector : struct, ISimd<TVector> =>
        Exp2InRange(TVector.Min(
            TVector.Create(ExponentBias + 1), TVector.Max(TVector.Create(typeof(TVector) == typeof(Simd512) ? -1100 : -ExponentBias), x)));

    /// <summary>2 to the power x, for x from -1023 to 1024.</summary>
    [MethodImpl(Simd.Inline)]
    public static TVector Exp2InRange<TVector>(TVector x)
        where TVector : struct, ISimd<TVector>
    {
        if (typeof(TVector) == typeof(Simd512))
        {
            return Unsafe.BitCast<Vector512<double>, TVector>(Exp2ByTable(Unsafe.BitCast<TVector, Vector512<double>>(x)));
        }

        // Adding this rounds x to a whole number, and leaves that number's biased form in the lowest bits.
        TVector shifter = TVector.Create((1.5 * TwoToThe52) + ExponentBias);
        TVector shifted = x + shifter;
        TVector r = x - (shifted - shifter);
        TVector sum = TVector.MultiplyAdd(r, TVector.Create(7.070977866508139e-09), TVector.Create(1.0205905413765595e-07));
        sum = TVector.MultiplyAdd(sum, r, TVector.Create(1.3215451633221434e-06));
        sum = TVector.MultiplyAdd(sum, r, TVector.Create(1.5252672924850737e-05));
        sum = TVector.MultiplyAdd(sum, r, TVector.Create(0.00015403530424776529));
        sum = TVector.MultiplyAdd(sum, r, TVector.Create(0.0013333558200794592));
        sum = TVector.MultiplyAdd(sum, r, TVector.Create(0.009618129107618665));
        sum = TVector.MultiplyAdd(sum, r, TVector.Create(0.05550410866465167));
        sum = TVector.MultiplyAdd(sum, r, TVector.Create(0.24022650695910075));
        sum = TVector.MultiplyAdd(sum, r, TVector.Create(0.6931471805599462));
        return TVector.MultiplyAdd(sum, r, TVector.Create(1)) * TVector.LowBitsToExponent(shifted);
    }

    /// <summary>2 to the power x in singles, for x from -126 to 127. It is good to the last bit or so.</summary>
    [MethodImpl(Simd.Inline)]
    public static T Exp2OfSingles<T>(T x)
        where T : struct, IArithmetic<T>
    {
        const double Shifter = (1.5 * (1 << 23)) + 127;
        T shifted = x + T.Create(Shifter), r = x - (shifted - T.Create(Shifter));
        T sum = T.MultiplyAdd(r, T.Create(0.000152601658), T.Create(0.00133912043));
        sum = T.MultiplyAdd(sum, r, T.Create(0.00961875899));
        sum = T.MultiplyAdd(sum, r, T.Create(0.0555035904));
        sum = T.MultiplyAdd(sum, r, T.Create(0.240226455));
        sum = T.MultiplyAdd(sum, r, T.Create(0.693147182));
        return T.MultiplyAdd(sum, r, T.Create(1)) * T.LowBitsToExponent(shifted);
    }

    [MethodImpl(Simd.Inline)]
    public static T LimitHalvings<T>(T halvings)
        where T : struct, IArithmetic<T> => T.Min(halvings, T.Create(T.MaxHalvings));

    /// <summary>2 to the power -x, for any x that is not negative.</summary>
    [MethodImpl(Simd.Inline)]
    public static T Decay<T>(T halvings)
        where T : struct, IArithmetic<T> => T.Exp2InRange(-LimitHalvings(halvings));

    [MethodImpl(Simd.Inline)]
    public static T WherePositive<T>(T x, T value)
        where T : struct, IArithmetic<T> => T.IfLess(T.Zero, x, value, T.Zero);

    /// <summary>The binary logarithm of a number that is not negative. Zero gives -1023.</summary>
    [MethodImpl(Simd.Inline)]
    public static TVector Log2<TVector>(TVector x)
        where TVector : struct, ISimd<TVector>
    {
        // x = 2^exponent * m with m between the roots of 1/2 and 2, and log m is an odd series in (m - 1) / (m + 1).
        TVector moved = TVector.AddBits(x, TVector.Create(BitConverter.Int64BitsToDouble(OneBits - RootHalfBits)));
        TVector exponent =
            TVector.AddBits(TVector.ExponentToLowBits(moved), TVector.Create(TwoToThe52)) - TVector.Create(TwoToThe52 + ExponentBias);
        TVector m = TVector.AddBits(
            moved & TVector.Create(BitConverter.Int64BitsToDouble(FractionBits)), TVector.Create(
                BitConverter.Int64BitsToDouble(RootHalfBits)));
        TVector s = (m - TVector.Create(1)) / (m + TVector.Create(1));
        TVector z = s * s;
        TVector sum = TVector.MultiplyAdd(z, TVector.Create(0.24291815437461847), TVector.Create(0.26144408195618823));
        sum = TVector.MultiplyAdd(sum, z, TVector.Create(0.3206163931685336));
        sum = TVector.MultiplyAdd(sum, z, TVector.Create(0.4121984019791472));
        sum = TVector.MultiplyAdd(sum, z, TVector.Create(0.5770780172467521));
        sum = TVector.MultiplyAdd(sum, z, TVector.Create(0.9617966939243336));
        sum = TVector.MultiplyAdd(sum, z, TVector.Create(2.885390081777927));
        return TVector.MultiplyAdd(sum, s, exponent);
    }

    /// <summary>AVX-512 looks up sixteenths of an octave in two registers, which halves the polynomial.</summary>
    [MethodImpl(Simd.Inline)]
    private static Vector512<double> Exp2ByTable(Vector512<double> x)
    {
        Vector512<double> shifter = Vector512.Create(1.5 * TwoToThe52 / 16);
        Vector512<double> shifted = x + shifter, rounded = shifted - shifter, r = x - rounded;
        Vector512<double> sixteenths = Avx512F.PermuteVar8x64x2(
            Vector512.Create(
                1.0, 1.0442737824274138, 1.0905077326652577, 1.1387886347566916, 1.189207115002721, 1.241857812073484,
                1.2968395546510096, 1.3542555469368927),
            shifted.AsInt64(),
            Vector512.Create(
                1.4142135623730951, 1.4768261459394993, 1.5422108254079407, 1.6104903319492543, 1.681792830507429, 1.7562521603732995,
                1.8340080864093424, 1.9152065613971474));
        Vector512<double> sum =
            Vector512.FusedMultiplyAdd(r, Vector512.Create(0.00015403723980749256), Vector512.Create(0.0013333781576784268));
        sum = Vector512.FusedMultiplyAdd(sum, r, Vector512.Create(0.009618129106919537));
        sum = Vector512.FusedMultiplyAdd(sum, r, Vector512.Create(0.0555041086566393));
        sum = Vector512.FusedMultiplyAdd(sum, r, Vector512.Create(0.24022650695910075));
        sum = Vector512.FusedMultiplyAdd(sum, r, Vector512.Create(0.6931471805599457));
        return Avx512F.Scale(Vector512.FusedMultiplyAdd(sum, r * sixteenths, sixteenths), rounded);
    }
}
