namespace SoftSensor.Calibration.Fitting.Selecting;

/// <summary>How a part of a trial model acts on the output.</summary>
internal enum PartKind
{
    /// <summary>In a straight line, from a feature and the lags near it.</summary>
    Line,

    /// <summary>By any curve in a feature alone.</summary>
    Curve,

    /// <summary>By the product of two features.</summary>
    Product,

    /// <summary>As a coordinate of the kriged surface that all such parts share.</summary>
    Coordinate,
}

/// <summary>One piece of a trial model. It has one parameter: how much it matters.</summary>
/// <param name="Kind">How it acts.</param>
/// <param name="Features">What it is made from.</param>
/// <param name="Columns">Its coordinates, or for the other kinds the columns that get random weights.</param>
internal sealed record Part(PartKind Kind, Feature[] Features, double[][] Columns)
{
    /// <summary>A curve is a sum of this many cosines in a feature's rank, which follow up to four waves.</summary>
    public const int Cosines = 8;

    // A line takes in the lags up to this many stages from its own, ever more weakly.
    private const int NearStages = 5;

    public static Part Line(Feature centre, Sample sample) => new(PartKind.Line, [centre],
    [
        .. sample.FeaturesOf[centre.Input]
            .Where(view => view.IsSquare == centre.IsSquare && Math.Abs(view.Stage - centre.Stage) <= NearStages)
            .Select(view => Scaled(view.Values, 1 / (1 + Math.Pow(view.Stage - centre.Stage, 2)))),
    ]);

    public static Part Curve(Feature feature) =>
        new(PartKind.Curve, [feature], [.. Waves(feature).Select((wave, index) => Scaled(wave, 2.0 / (2 + index)))]);

    public static Part Product(Feature first, Feature second) =>
        new(PartKind.Product, [first, second], [[.. first.Values.Zip(second.Values, (left, right) => left * right)]]);

    public static Part Coordinate(Feature feature) => new(PartKind.Coordinate, [feature], [feature.Values]);

    /// <summary>Many features with one parameter between them.</summary>
    public static Part Pooled(PartKind kind, Feature[] features) =>
        new(kind, features, [.. features.Select(feature => Scaled(feature.Values, 1 / Math.Sqrt(features.Length)))]);

    /// <summary>The cosines of a feature's rank, from the slowest. Equal values share a rank.</summary>
    public static double[][] Waves(Feature feature)
    {
        double[] sorted = [.. feature.Values];
        Array.Sort(sorted);
        double[][] waves = [.. Enumerable.Range(0, Cosines).Select(_ => new double[sorted.Length])];
        for (int row = 0; row < sorted.Length; row++)
        {
            double first = Math.Cos(Math.PI * (Array.BinarySearch(sorted, feature.Values[row]) + 0.5) / sorted.Length);
            (double before, double wave) = (1, first);
            for (int index = 0; index < Cosines; index++)
            {
                waves[index][row] = wave;
                (before, wave) = (wave, (2 * first * wave) - before);
            }
        }

        return waves;
    }

    public bool Uses(int input) => Array.Exists(Features, feature => feature.Input == input);

    public bool IsSameAs(Part other) => Kind == other.Kind && Features.ToHashSet().SetEquals(other.Features);

    private static double[] Scaled(double[] values, double factor) => Array.ConvertAll(values, value => value * factor);
}
