using SoftSensor.Signals;

namespace SoftSensor.Calibration.Tables;

/// <summary>Where a <see cref="TableField"/> gets the current row's cell from.</summary>
internal interface IFieldCells
{
    ReadOnlySpan<char> Text();

    /// <inheritdoc cref="ColumnCells.Level"/>
    ReadOnlySpan<char> Level();

    double Number();

    SignalState State();

    double Sample() => State() == SignalState.Good ? Number() : double.NaN;

    double Seconds();
}
