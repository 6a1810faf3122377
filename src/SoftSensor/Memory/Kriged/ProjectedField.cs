namespace SoftSensor.Memory.Kriged;

/// <summary>
/// Kriging over the inputs' past. The lagged inputs are projected to a few coordinates, whose Matérn 3/2 correlations with some
/// inducing points are weighted into one drive for each stage of the output's lag. Immutable.
/// </summary>
/// <param name="Projection">For each coordinate, a weight on each state and then an offset.</param>
/// <param name="Centres">For each coordinate, its value at each inducing point.</param>
/// <param name="Weights">For each drive, a weight on each inducing point.</param>
internal sealed record ProjectedField(float[][] Projection, float[][] Centres, float[][] Weights)
{
    public const int Dimensions = 8;
    public const int Drives = 8;
}
