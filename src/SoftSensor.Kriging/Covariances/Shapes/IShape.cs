using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Kriging;

/// <summary>
/// The formula of a <see cref="CovarianceFamily"/>, for fitting and for prediction alike. A new family is a member of that enum,
/// one of these, and a line in <see cref="Shapes"/>.
/// </summary>
internal interface IShape
{
    /// <summary>What scaled differences are multiplied by beforehand, so that exponentials have base 2 and need no factor.</summary>
    static virtual double Stretch => 1;

    /// <summary>Whether <see cref="At"/> takes the distance rather than its square.</summary>
    static virtual bool TakesRoot => true;

    /// <summary>Whether the distance is the sum of absolute differences, and not the root of their squares.</summary>
    static virtual bool IsCityBlock => false;

    /// <summary>
    /// The value at a stretched distance. The slope, times one input's part of the squared or city-block distance, is the
    /// derivative by the logarithm of that input's length scale. It costs nothing where it is not used.
    /// </summary>
    static abstract T At<T>(T distance, double exponent, out T slope)
        where T : struct, IArithmetic<T>;
}

/// <summary>Makes something, such as a loop, for whichever shape it is given.</summary>
internal interface IShapeUser<out TResult>
{
    TResult Use<TShape>()
        where TShape : struct, IShape;
}
