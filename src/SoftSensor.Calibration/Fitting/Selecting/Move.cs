namespace SoftSensor.Calibration.Fitting.Selecting;

/// <summary>A way to extend a trial model.</summary>
/// <param name="Kind">A line or a curve in the first feature, or the product of both.</param>
/// <param name="First">The feature.</param>
/// <param name="Second">The other feature of a product, or the first again.</param>
internal readonly record struct Move(PartKind Kind, Feature First, Feature Second)
{
    public Feature[] Features => First == Second ? [First] : [First, Second];

    /// <summary>The parts that it needs and a model lacks.</summary>
    public Part[] PartsFor(TrialModel model, Sample sample)
    {
        Part[] own = Kind switch { PartKind.Curve => [Part.Curve(First)], PartKind.Product => [Part.Product(First, Second)], _ => [] };
        return [.. Features.SelectMany(feature => new[] { Part.Line(feature, sample), Part.Coordinate(feature) }).Concat(own)
            .Where(part => !model.Parts.Any(part.IsSameAs))];
    }
}
