using SoftSensor.Calibration.Flow.Learning;
using SoftSensor.Calibration.Flow.Meters;

namespace SoftSensor.Calibration.Flow;

/// <summary>A checked description of a flow meter, from which its model is built.</summary>
public sealed class FlowMeter
{
    private readonly Meter meter;

    /// <summary>Describes a meter in code.</summary>
    /// <exception cref="ArgumentException">An option is out of range.</exception>
    /// <exception cref="InvalidInputException">The library is missing or malformed.</exception>
    public FlowMeter(FlowMeterOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        meter = options.ToMeter();
    }

    private FlowMeter(Meter meter) => this.meter = meter;

    /// <summary>The files that the description was read from.</summary>
    public IReadOnlyList<string> Files => meter.Files;

    /// <summary>Reads a meter file.</summary>
    /// <exception cref="InvalidInputException">The file is missing, or does not describe a meter.</exception>
    public static FlowMeter Read(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        return new FlowMeter(MeterFile.Read(path));
    }

    /// <summary>Finds the weights, and learns the interval and the probe check from the library of sections.</summary>
    public FlowCalibration Build() => new(MeterFit.Of(meter));
}
