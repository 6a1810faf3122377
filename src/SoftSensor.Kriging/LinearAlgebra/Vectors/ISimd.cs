namespace SoftSensor.Kriging.LinearAlgebra;

/// <summary>A vector of doubles. A loop written against this is compiled once for each width, at no cost in speed.</summary>
internal interface ISimd<TSelf>
    where TSelf : struct, ISimd<TSelf>
{
    static abstract int Count { get; }

    static abstract TSelf Zero { get; }

    static abstract TSelf operator +(TSelf a, TSelf b);

    static abstract TSelf operator -(TSelf a, TSelf b);

    static abstract TSelf operator *(TSelf a, TSelf b);

    static abstract TSelf operator /(TSelf a, TSelf b);

    static abstract TSelf operator -(TSelf a);

    static abstract TSelf operator &(TSelf a, TSelf b);

    static abstract TSelf Create(double value);

    /// <summary>Reads a vector, with no check of bounds.</summary>
    static abstract TSelf Load(ref readonly double source, nint offset = 0);

    /// <summary>a * b + c, fused where the processor can.</summary>
    static abstract TSelf MultiplyAdd(TSelf a, TSelf b, TSelf c);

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

    /// <summary>Writes the vector, with no check of bounds.</summary>
    void Store(ref double destination, nint offset = 0);
}
