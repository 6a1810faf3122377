using SoftSensor.Calibration.Aligning;

namespace SoftSensor.Calibration.Validation;

/// <summary>How a table's rows are fed to a sensor.</summary>
public record ReadingOptions
{
    /// <summary>The column of times. By default it is the one that the model was fitted with. Without one, rows stand alone.</summary>
    public string? Time { get; init; }

    /// <summary>A column whose every value is a separate recording, with a sensor of its own. By default, the model's.</summary>
    public string? Run { get; init; }

    /// <summary>What the sensor does beyond applying its model.</summary>
    public SensorOptions Sensor { get; init; } = new();

    /// <summary>How to align a table for a model. To join files, start from these.</summary>
    public LogOptions ToLogOptions(SensorModel model) =>
        new() { Time = Time is null ? [] : [Time], Run = Run, TrustClock = Sensor.TrustClock, Model = model };
}

/// <summary>How a model is scored on a table.</summary>
public sealed record ValidationOptions : ReadingOptions
{
    /// <summary>Takes every Nth measured value of each output as a reference, which corrects the rows after it.</summary>
    public int? ReferenceEvery { get; init; }

    /// <summary>Which measured value is the first reference, counted from 1. By default it is the first.</summary>
    public int? ReferenceFrom { get; init; }

    /// <summary>The seconds for which each reference is held back, as a laboratory's is.</summary>
    public double? ReferenceDelay { get; init; }

    internal bool HasReferences => ReferenceEvery is not null || ReferenceFrom is not null || ReferenceDelay is not null;
}
