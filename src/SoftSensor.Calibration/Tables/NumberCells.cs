using System.Globalization;

namespace SoftSensor.Calibration.Tables;

/// <summary>A column that is numbers already.</summary>
internal sealed class NumberCells(double[] values) : ColumnCells
{
    public override int Count => values.Length;

    public override bool IsText => false;

    public static string Spell(double value) => double.IsFinite(value) ? value.ToString(CultureInfo.InvariantCulture) : "";

    public override string Text(int row) => Spell(values[row]);

    public override bool IsBlank(int row) => double.IsNaN(values[row]);

    public override double[] Numbers(string name) => Array.ConvertAll(values, value => double.IsFinite(value) ? value : double.NaN);

    public override IEnumerable<CalibrationWarning> Warnings(string name) => [];
}
