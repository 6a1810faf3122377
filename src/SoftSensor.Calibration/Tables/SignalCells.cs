using SoftSensor.Calibration.Recordings;
using SoftSensor.Signals;

namespace SoftSensor.Calibration.Tables;

/// <summary>A signal as a column: each row has its latest sample up to the row's time. Only the samples are stored.</summary>
/// <param name="source">What to call the table in a message.</param>
/// <param name="signal">The samples, in the order of their times. Only a signal of words has labels.</param>
/// <param name="rowTimes">The time of each row.</param>
internal sealed class SignalCells(string source, Signal signal, double[] rowTimes) : ColumnCells
{
    /// <summary>Times this close, in seconds, are one time, spelt with different rounding.</summary>
    public const double Simultaneous = 1e-9;

    public override int Count => rowTimes.Length;

    public override bool IsText => signal.Label is not null;

    public override bool IsJudged => signal.States is not null;

    /// <summary>The time after which the signal has ended, so that its last sample says nothing.</summary>
    public double End { get; init; } = double.PositiveInfinity;

    /// <summary>Why the signal has no numbers, if its values only stand for its words.</summary>
    public string? Refusal { get; init; }

    private bool HasOwnRows => ReferenceEquals(signal.Times, rowTimes);

    /// <summary>The same text in every row.</summary>
    public static SignalCells Constant(string text, double[] rowTimes) =>
        new("", new Signal([double.MinValue], [CellText.Parse(text, '.') ?? 0], _ => text), rowTimes);

    public override string Text(int row)
    {
        double value = CountUpTo(row) is > 0 and int count && rowTimes[row] <= End ? signal.Values[count - 1] : double.NaN;
        return double.IsNaN(value) ? "" : signal.Label?.Invoke(value) ?? NumberCells.Spell(value);
    }

    public override bool IsBlank(int row) => CountUpTo(row) == (row == 0 ? 0 : CountUpTo(row - 1));

    public override SignalState StateOf(int row) =>
        signal.States is { } states && CountUpTo(row) is > 0 and int count ? states[count - 1] : SignalState.Good;

    public override double[] Numbers(string name) => OnRows(holds: true);

    public override double[] Samples(string name) => OnRows(holds: false);

    public override IEnumerable<CalibrationWarning> Warnings(string name)
    {
        var far = new FarValues();
        Array.ForEach(IsText ? [] : signal.Values, far.Add);
        return far.Warnings(source, name);
    }

    private int CountUpTo(int row)
    {
        (int low, int high) = HasOwnRows ? (row + 1, row + 1) : (0, signal.Times.Length);
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = signal.Times[middle] <= rowTimes[row] + Simultaneous ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    private double[] OnRows(bool holds)
    {
        if (Refusal is not null)
        {
            throw new InvalidInputException(Refusal);
        }

        if (HasOwnRows)
        {
            return [.. signal.Values];
        }

        var values = new double[rowTimes.Length];
        for (int row = 0, next = 0; row < values.Length; row++)
        {
            int before = next;
            while (next < signal.Times.Length && signal.Times[next] <= rowTimes[row] + Simultaneous)
            {
                next++;
            }

            values[row] = next > before || (holds && next > 0 && rowTimes[row] <= End) ? signal.Values[next - 1] : double.NaN;
        }

        return values;
    }
}
