namespace SoftSensor.Flow;

/// <summary>The figures that go with one set of weights.</summary>
/// <param name="RelativeVariance">Of the flow, from relative probe noise and from not knowing the developed profile exactly.</param>
/// <param name="AbsoluteVariance">Of the bulk speed, from the probes' noise floor, in (m/s)².</param>
/// <param name="Influence">The typical squared error of the bulk speed for each unit of misfit that one wrong probe causes.</param>
/// <param name="QuietMisfit">The misfit for each degree of freedom that the noise floor alone gives, in (m/s)². Never zero.</param>
internal readonly record struct NodeFigures(double RelativeVariance, double AbsoluteVariance, double Influence, double QuietMisfit)
{
    public const int Count = 4;
}
