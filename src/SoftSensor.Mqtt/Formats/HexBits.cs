using System.Buffers;

namespace SoftSensor.Mqtt.Formats;

/// <summary>Where a value lies in hexadecimal text. Bits count from the right, as in an IO-Link device's description.</summary>
/// <param name="BitOffset">How many bits lie to its right.</param>
/// <param name="BitLength">How many bits it has; null for all the rest.</param>
/// <param name="Signed">Whether it is in two's complement.</param>
internal sealed record HexBits(int BitOffset = 0, int? BitLength = null, bool Signed = false)
{
    public const int MaxBitLength = 64;

    /// <summary>IO-Link's process data has at most 32 bytes; this leaves room for a block of registers.</summary>
    public const int MaxBitOffset = 4095;

    private const int BitsPerDigit = 4;

    private static readonly SearchValues<byte> Digits = SearchValues.Create("0123456789abcdefABCDEF"u8);

    /// <summary>NaN if the text is not hexadecimal, or is too short to hold the bits.</summary>
    public double Parse(ReadOnlySpan<byte> text)
    {
        text = text.Trim(NumberText.Blanks);
        text = text is [(byte)'0', (byte)'x' or (byte)'X', .. var digits] ? digits : text;
        int available = (text.Length * BitsPerDigit) - BitOffset;
        int length = BitLength ?? available;
        if (length is < 1 or > MaxBitLength || length > available || text.ContainsAnyExcept(Digits))
        {
            return double.NaN;
        }

        (int digitsToRight, int spareBits) = Math.DivRem(BitOffset, BitsPerDigit);
        int count = (spareBits + length + BitsPerDigit - 1) / BitsPerDigit;
        UInt128 covering = 0;
        foreach (byte digit in text[..^digitsToRight][^count..])
        {
            covering = (covering << BitsPerDigit) | (uint)(digit <= '9' ? digit - '0' : char.ToLowerInvariant((char)digit) - 'a' + 10);
        }

        // Moving the bits to the top and back drops their neighbours, and extends a sign.
        int unused = MaxBitLength - length;
        ulong atTop = (ulong)(covering >> spareBits) << unused;
        return Signed ? (double)((long)atTop >> unused) : atTop >> unused;
    }
}
