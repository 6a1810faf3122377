using System.Collections.Concurrent;
using SoftSensor.Flow;

namespace SoftSensor.Calibration.Flow;

/// <summary>Developed flow in one pipe, remembered for each Reynolds number, since solving the wall laws is most of a build.</summary>
internal sealed class DevelopedFlows
{
    private readonly ConcurrentDictionary<double, DevelopedFlow> known = new();

    private DevelopedFlows(double relativeRoughness) => RelativeRoughness = relativeRoughness;

    public static DevelopedFlows Smooth { get; } = new(0);

    public double RelativeRoughness { get; }

    public static DevelopedFlows In(Pipe pipe) => pipe.Roughness == 0 ? Smooth : new DevelopedFlows(pipe.RelativeRoughness);

    public DevelopedFlow At(double reynolds) => known.GetOrAdd(reynolds, DevelopedFlow.At, RelativeRoughness);
}
