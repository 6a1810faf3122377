using SoftSensor.Signals;

namespace SoftSensor.Calibration.Tables;

/// <summary>One column of several recordings, each after the one before.</summary>
internal sealed class StackedCells(ColumnCells[] parts) : ColumnCells
{
    private readonly int[] ends = EndsOf(parts);

    public override int Count => ends[^1];

    public override bool IsText => parts.Any(part => part.IsText);

    public override bool IsJudged => parts.Any(part => part.IsJudged);

    public override SignalState StateOf(int row) => PartOf(ref row).StateOf(row);

    public override string Text(int row) => PartOf(ref row).Text(row);

    public override bool IsBlank(int row) => PartOf(ref row).IsBlank(row);

    public override double[] Numbers(string name) => [.. parts.SelectMany(part => part.Numbers(name))];

    public override double[] Samples(string name) => [.. parts.SelectMany(part => part.Samples(name))];

    public override IEnumerable<CalibrationWarning> Warnings(string name) => parts.SelectMany(part => part.Warnings(name)).Distinct();

    private static int[] EndsOf(ColumnCells[] parts)
    {
        int end = 0;
        return Array.ConvertAll(parts, part => end += part.Count);
    }

    // No part is empty, so no two end alike.
    private ColumnCells PartOf(ref int row)
    {
        int part = Array.BinarySearch(ends, row) is var found && found < 0 ? ~found : found + 1;
        row -= part == 0 ? 0 : ends[part - 1];
        return parts[part];
    }
}
