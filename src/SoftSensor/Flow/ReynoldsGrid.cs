using System.Runtime.CompilerServices;

namespace SoftSensor.Flow;

/// <summary>
/// The Reynolds numbers at which weights are precomputed: 2000, 2500, 3000, 3500, 4000, 5000 and so on, four to each doubling.
/// The bits of a double then give the node and the share of the next one, with no logarithm and no search.
/// </summary>
internal static class ReynoldsGrid
{
    public const double First = DevelopedFlow.LaminarUpTo;
    public const int FirstTurbulent = 1 << StepBits;
    public const int Count = (Doublings << StepBits) + 1;

    /// <summary>The last Reynolds number that the wall laws are trusted at, 1e7, with room for a reading's own error.</summary>
    public const double TrustedUpTo = 1.05e7;

    private const int Doublings = 16;
    private const int StepBits = 2;
    private const int ShareBits = 52 - StepBits;
    private const long One = 0x3FF0_0000_0000_0000;

    public static double At(int node) => First * BitConverter.Int64BitsToDouble(One + ((long)node << ShareBits));

    /// <summary>The node at or below a Reynolds number, held to the grid so that a next node exists. Any value is safe, even NaN.</summary>
    /// <param name="multiple">The Reynolds number over <see cref="First"/>. Its sign is ignored.</param>
    /// <param name="share">How far it lies towards the next node.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Locate(double multiple, out double share)
    {
        long position = (BitConverter.DoubleToInt64Bits(multiple) & long.MaxValue) - One;
        position = Math.Min(Math.Max(position, 0), ((long)(Count - 1) << ShareBits) - 1);
        share = BitConverter.Int64BitsToDouble(One | ((position & ((1L << ShareBits) - 1)) << StepBits)) - 1;
        return (int)(position >> ShareBits);
    }
}
