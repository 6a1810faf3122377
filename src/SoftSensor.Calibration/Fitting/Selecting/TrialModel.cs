namespace SoftSensor.Calibration.Fitting.Selecting;

/// <summary>A kriging model that serves only to judge inputs: some parts, a surface, a drift and noise.</summary>
/// <param name="Parts">What it takes from the inputs.</param>
/// <param name="Position">The logarithms of the four shared parameters, and then of each part's variance or inverse squared range.</param>
/// <param name="Evidence">Its log-likelihood, with the weights of the parts integrated out.</param>
internal sealed record TrialModel(Part[] Parts, double[] Position, double Evidence = double.NegativeInfinity)
{
    /// <summary>The places of the variances of the noise, the drift and the surface, and of the time that the drift lasts.</summary>
    public const int Noise = 0, DriftSize = 1, Surface = 2, DriftTime = 3, Shared = 4;

    /// <summary>No input, and an output that is half noise and half drift.</summary>
    public static TrialModel Empty { get; } = new([], [Math.Log(0.5), Math.Log(0.5), Math.Log(0.5), Math.Log(0.01)]);

    public IEnumerable<Feature> Features => Parts.SelectMany(part => part.Features).Distinct();

    public int[] Inputs => [.. Features.Select(feature => feature.Input).Distinct()];

    public TrialModel With(Part[] parts, Func<Part, double> start) => new([.. Parts, .. parts], [.. Position, .. parts.Select(start)]);

    public TrialModel Without(int input) => new(
        [.. Parts.Where(part => !part.Uses(input))], [.. Position.Where((_, at) => at < Shared || !Parts[at - Shared].Uses(input))]);
}
