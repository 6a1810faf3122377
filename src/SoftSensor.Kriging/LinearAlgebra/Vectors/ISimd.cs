namespace SoftSensor.Kriging.LinearAlgebra;

/// <summary>A vector of doubles. A loop written against this is compiled once for each width, at no cost in speed.</summary>
internal interface ISimd<TSelf> : ILanes<TSelf, double>
    where TSelf : struct, ISimd<TSelf>
{
    static abstract TSelf operator -(TSelf a, TSelf b);

    static abstract TSelf operator *(TSelf a, TSelf b);

    static abstract TSelf operator /(TSelf a, TSelf b);

    static abstract TSelf operator -(TSelf a);

    static abstract TSelf operator &(TSelf a, TSelf b);

    static abstract TSelf Abs(TSelf a);

    static abstract TSelf Sqrt(TSelf a);

    /// <summary>The smaller of each pair. What NaN gives depends on the processor.</summary>
    static abstract TSelf Min(TSelf a, TSelf b);

    /// <summary>The larger of each pair. What NaN gives depends on the processor.</summary>
    static abstract TSelf Max(TSelf a, TSelf b);

    static abstract TSelf IfLess(TSelf a, TSelf b, TSelf then, TSelf otherwise);

    static abstract double Sum(TSelf a);

    /// <summary>Adds the bit patterns as 64-bit integers.</summary>
    static abstract TSelf AddBits(TSelf a, TSelf b);

    /// <summary>Moves the lowest twelve bits to where the sign and exponent go.</summary>
    static abstract TSelf LowBitsToExponent(TSelf a);

    /// <summary>Moves the sign and exponent to the lowest twelve bits.</summary>
    static abstract TSelf ExponentToLowBits(TSelf a);

    /// <summary>Widens one single for each lane. It may read as many again.</summary>
    static abstract TSelf LoadSingles(ref readonly float source, nint offset);

    /// <summary>Rounds each lane to a single. It may overwrite as many again.</summary>
    void StoreSingles(ref float destination, nint offset);
}
