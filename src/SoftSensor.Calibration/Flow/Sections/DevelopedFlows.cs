using System.Collections.Concurrent;
using SoftSensor.Flow;

namespace SoftSensor.Calibration.Flow.Sections;

/// <summary>Developed flow in one pipe, remembered for each Reynolds number, since solving the wall laws is most of a build.</summary>
internal sealed class DevelopedFlows
{
    /// <summary>A roughness read from a table or from a pressure drop is commonly wrong by this factor.</summary>
    private const double RoughnessUncertainty = 2;

    /// <summary>The wall that the flow feels lies somewhere among the roughness, within about this share of its height.</summary>
    private const double OriginUncertainty = 0.25;

    private readonly ConcurrentDictionary<double, DevelopedFlow> known = new();
    private readonly ConcurrentDictionary<double, RadialProfile[]> perturbed = new();

    private DevelopedFlows(double relativeRoughness) => RelativeRoughness = relativeRoughness;

    public static DevelopedFlows Smooth { get; } = new(0);

    public double RelativeRoughness { get; }

    public static DevelopedFlows In(Pipe pipe) => pipe.Roughness == 0 ? Smooth : new DevelopedFlows(pipe.RelativeRoughness);

    public DevelopedFlow At(double reynolds) => known.GetOrAdd(reynolds, DevelopedFlow.At, RelativeRoughness);

    /// <summary>The profiles at one standard deviation of each unknown of a rough wall: how rough it is, and where it is.</summary>
    public RadialProfile[] PerturbedProfilesAt(double reynolds) => RelativeRoughness == 0 || reynolds <= DevelopedFlow.LaminarUpTo
        ? []
        : perturbed.GetOrAdd(reynolds, _ =>
        {
            RadialProfile declared = At(reynolds).Profile;
            double widerBore = 1 + (2 * OriginUncertainty * RelativeRoughness);
            return
            [
                DevelopedFlow.At(reynolds, RelativeRoughness / RoughnessUncertainty).Profile,
                RadialProfile.FromFunction(r => declared.At(r / widerBore)),
            ];
        });
}
