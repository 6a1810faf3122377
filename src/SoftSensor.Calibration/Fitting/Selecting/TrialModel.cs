namespace SoftSensor.Calibration.Fitting.Selecting;

/// <summary>A kriging model that serves only to judge inputs: some parts, a surface, and errors.</summary>
/// <param name="Parts">What it takes from the inputs.</param>
/// <param name="Position">The logarithms of the shared parameters, and then of each part's variance or inverse squared range.</param>
/// <param name="Evidence">Its log-likelihood, with the weights of the parts integrated out.</param>
internal sealed record TrialModel(Part[] Parts, double[] Position, double Evidence = double.NegativeInfinity)
{
    /// <summary>The places of the variances of the noise, the surface and the two serial errors, and of how long those last.</summary>
    public const int Noise = 0, Surface = 1, Rough = 2, RoughTime = 3, Smooth = 4, SmoothTime = 5, Shared = 6;

    /// <summary>No input. The variances start equal, the rough error lasts a tenth of the log, and the smooth one is brief.</summary>
    public static TrialModel Empty { get; } = new([], [-1, -1, -1, Math.Log(0.1), -1, Math.Log(0.002)]);

    public IEnumerable<Feature> Features => Parts.SelectMany(part => part.Features).Distinct();

    public int[] Inputs => [.. Features.Select(feature => feature.Input).Distinct()];

    public TrialModel With(Part[] parts, Func<Part, double> start) => new([.. Parts, .. parts], [.. Position, .. parts.Select(start)]);

    public TrialModel Without(int input) => new(
        [.. Parts.Where(part => !part.Uses(input))], [.. Position.Where((_, at) => at < Shared || !Parts[at - Shared].Uses(input))]);
}
