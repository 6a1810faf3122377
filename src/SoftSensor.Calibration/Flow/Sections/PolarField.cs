namespace SoftSensor.Calibration.Flow.Sections;

/// <summary>Values on rings at evenly spaced angles, bilinear in radius and angle between them.</summary>
/// <param name="radii">Rising from 0 to 1.</param>
/// <param name="values">Ring by ring.</param>
internal sealed class PolarField(double[] radii, double[] values)
{
    private readonly int angles = values.Length / radii.Length;

    public double At(double r, double angleDegrees)
    {
        int found = Array.BinarySearch(radii, r);
        int ring = Math.Min(found >= 0 ? found : ~found - 1, radii.Length - 2);
        double turns = angleDegrees / 360, position = (turns - Math.Floor(turns)) * angles;
        (int left, int right) = ((int)position % angles, ((int)position + 1) % angles);
        double share = position - (int)position;
        return double.Lerp(OnRing(ring), OnRing(ring + 1), (r - radii[ring]) / (radii[ring + 1] - radii[ring]));

        double OnRing(int index) => double.Lerp(values[(index * angles) + left], values[(index * angles) + right], share);
    }

    /// <summary>The exact mean over the area.</summary>
    public double Mean()
    {
        double[] rings = [.. values.Chunk(angles).Select(ring => ring.Average())];
        return Enumerable.Range(0, radii.Length - 1).Sum(i =>
        {
            (double inner, double outer) = (radii[i], radii[i + 1]);
            return (outer - inner) * ((rings[i] * ((2 * inner) + outer)) + (rings[i + 1] * (inner + (2 * outer)))) / 3;
        });
    }

    /// <summary>The field times a factor that depends on the radius, scaled to a mean of 1.</summary>
    public PolarField Reshaped(Func<double, double> factorAt)
    {
        double[] factors = Array.ConvertAll(radii, r => factorAt(r));
        var field = new PolarField(radii, [.. values.Select((value, node) => value * factors[node / angles])]);
        return field.DividedBy(field.Mean());
    }

    public PolarField DividedBy(double divisor) => new(radii, Array.ConvertAll(values, value => value / divisor));
}
