using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Fitting.Faults;

namespace SoftSensor.Calibration.Diagnosis;

/// <summary>A value or a stretch of a log that looks wrong, with the evidence.</summary>
public sealed class LogFinding
{
    internal LogFinding(OutputScreen screen, Fault fault, FaultPlace place) => (Screen, Evidence, Place) = (screen, fault, place);

    /// <summary>The column that holds it.</summary>
    public Quantity Output => Screen.Output;

    /// <summary>Its kind: <c>wrong_value</c>, <c>frozen</c>, <c>saturated</c>, <c>zero_gas</c> or <c>span_gas</c>.</summary>
    public string Fault => Evidence.Name.Replace(' ', '_');

    /// <summary>An outlier is a plain fault, which a fit leaves out. What is atypical is doubtful, and kept.</summary>
    public Verdict Verdict => Evidence.IsPlain ? Verdict.Outlier : Verdict.Atypical;

    /// <summary>Its first row. Row 1 is the first row of data, and the count runs on through several tables.</summary>
    public int Row => Place.Row;

    /// <summary>Its last row.</summary>
    public int LastRow => Place.LastRow;

    /// <summary>The source of the table that holds it.</summary>
    public string File => Place.File;

    /// <summary>The line of that file on which the first row starts.</summary>
    public int Line => Place.Line;

    /// <summary>The first row's time, as the table has it.</summary>
    public string Time => Place.Time;

    /// <summary>The last row's time.</summary>
    public string LastTime => Place.LastTime;

    /// <summary>The value, or the level of a stretch.</summary>
    public double Measured => Evidence.Measured;

    /// <summary>What the rest of the log leads one to expect. For a stretch it is the median.</summary>
    public double Expected => Evidence.Expected;

    /// <summary>Their difference over the output's scatter.</summary>
    public double StandardisedResidual => (Measured - Expected) / Screen.Model!.Scatter;

    /// <summary>How far off it is, in multiples of the scatter at other times with like inputs.</summary>
    public double Score => Evidence.Score;

    internal OutputScreen Screen { get; }

    internal Fault Evidence { get; }

    internal FaultPlace Place { get; }
}
