namespace SoftSensor.Calibration.Tables;

/// <summary>Where a <see cref="TableField"/> gets the current row's cell from.</summary>
internal interface IFieldCells
{
    ReadOnlySpan<char> Text();

    /// <inheritdoc cref="ColumnCells.Level"/>
    ReadOnlySpan<char> Level();

    double Number();

    double Sample() => Number();

    double Seconds();
}
