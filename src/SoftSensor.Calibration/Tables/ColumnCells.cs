using SoftSensor.Signals;

namespace SoftSensor.Calibration.Tables;

/// <summary>The contents of one column of a <see cref="Table"/>, however the file kept them.</summary>
internal abstract class ColumnCells
{
    public abstract int Count { get; }

    public abstract bool IsText { get; }

    /// <summary>The unit that the cells carry, if any.</summary>
    public virtual string? Unit => null;

    public abstract string Text(int row);

    /// <summary>The cell's text, or nothing if the user named it as missing.</summary>
    public virtual string Level(int row) => Text(row);

    /// <summary>Whether the row has no sample at all, as against one that failed.</summary>
    public virtual bool IsBlank(int row) => StateOf(row) != SignalState.Bad && CellText.IsMissing(Text(row));

    /// <summary>Whether <see cref="StateOf"/> may be anything but good.</summary>
    public virtual bool IsJudged => false;

    /// <summary>What a quality column said of the sample that the row shows: good, uncertain or bad.</summary>
    public virtual SignalState StateOf(int row) => SignalState.Good;

    public int CountBlanks()
    {
        int blanks = 0;
        for (int row = 0, count = Count; row < count; row++)
        {
            blanks += IsBlank(row) ? 1 : 0;
        }

        return blanks;
    }

    public abstract double[] Numbers(string name);

    public virtual double[] Samples(string name) => Numbers(name);

    public virtual double[] Seconds(Quantity quantity)
    {
        double? unit = CountedTime.SecondsPerUnit(quantity);
        return Array.ConvertAll(Numbers(quantity.Name), number => SignalTime.FromNumber(number, unit));
    }

    /// <summary>What <see cref="Seconds"/> has to assume.</summary>
    public virtual IEnumerable<CalibrationWarning> TimeWarnings(Quantity quantity) => [];

    public abstract IEnumerable<CalibrationWarning> Warnings(string name);
}
