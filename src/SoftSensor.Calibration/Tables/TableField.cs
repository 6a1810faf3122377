using SoftSensor.Signals;

namespace SoftSensor.Calibration.Tables;

/// <summary>One column of a <see cref="TableReader"/>, which gives the cell of the reader's current row.</summary>
public sealed class TableField
{
    private readonly IFieldCells cells;

    internal TableField(Quantity quantity, IFieldCells cells) => (Quantity, this.cells) = (quantity, cells);

    /// <inheritdoc cref="TableColumn.Quantity"/>
    public Quantity Quantity { get; }

    /// <summary>The cell as the file has it, valid until the next row.</summary>
    public ReadOnlySpan<char> Text() => cells.Text();

    /// <summary>The cell's number, or NaN if it is missing.</summary>
    public double Number() => cells.Number();

    /// <summary>The cell as a time in seconds, or NaN if it is missing.</summary>
    public double Seconds() => cells.Seconds();

    /// <summary>The cell's index among the levels, NaN if it is missing, or -1.</summary>
    public double LevelIndex(IReadOnlyList<string> levels) => Levels.IndexOf(levels, cells.Level());

    /// <summary>What a quality column says of the cell.</summary>
    internal SignalState State() => cells.State();

    /// <summary>The number that was measured at the row's own time, or NaN where <see cref="Number"/> holds an older one.</summary>
    internal double Sample() => cells.Sample();
}
