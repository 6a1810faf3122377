namespace SoftSensor.Kriging.LinearAlgebra;

/// <summary>A vector of singles or of doubles, with what a matrix product needs of it.</summary>
internal interface ILanes<TSelf, TElement>
    where TSelf : struct, ILanes<TSelf, TElement>
{
    static abstract int Count { get; }

    static abstract TSelf Zero { get; }

    static abstract TSelf operator +(TSelf a, TSelf b);

    static abstract TSelf Create(TElement value);

    /// <summary>Reads a vector, with no check of bounds.</summary>
    static abstract TSelf Load(ref readonly TElement source, nint offset = 0);

    /// <summary>a * b + c, fused where the processor can.</summary>
    static abstract TSelf MultiplyAdd(TSelf a, TSelf b, TSelf c);

    /// <summary>Writes the vector, with no check of bounds.</summary>
    void Store(ref TElement destination, nint offset = 0);
}
