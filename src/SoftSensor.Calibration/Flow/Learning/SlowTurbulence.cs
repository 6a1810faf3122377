using SoftSensor.Calibration.Flow.Sections;
using SoftSensor.Flow;

namespace SoftSensor.Calibration.Flow.Learning;

/// <summary>
/// Flows that a fitting keeps turbulent below Reynolds 2000. The simulations cannot give these, so the turbulent sections'
/// distortions are laid on Cess's profile, which is the one law that stays valid so low.
/// </summary>
internal static class SlowTurbulence
{
    /// <summary>These samples set only two numbers, so a few turns of each section are enough.</summary>
    private const int Turns = 2;

    /// <summary>The jet behind an expansion breaks down from about the first.</summary>
    private static readonly double[] Reynolds = [1000, DevelopedFlow.LaminarUpTo];

    public static CalibrationSample[] From(IEnumerable<Section> turbulent, FlowWeights weights)
    {
        IEnumerable<Section> slowed = Reynolds.SelectMany(reynolds =>
        {
            RadialProfile profile = RadialProfile.FromLaw(WallLaws.Cess, reynolds);
            return turbulent.Select(section => section.MovedTo(profile, reynolds));
        });
        return [.. CalibrationSample.Of(SectionSample.Of(slowed, weights.Points, Turns, DevelopedFlows.Smooth), weights)];
    }
}
