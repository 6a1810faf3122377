using System.Numerics;

namespace SoftSensor.Calibration.Fitting.Data;

/// <summary>Knows a fit's rows again by their numbers, whatever file they come in, without holding those numbers.</summary>
/// <param name="Stride">How many measured rows each hash stands for: its own, and those just before it.</param>
/// <param name="Hashes">Of every so many measured rows, counted back from each table's last.</param>
internal sealed record SeenRows(int Stride, uint[] Hashes)
{
    private const int UsualHashes = 500;

    public static SeenRows Of(TableStack tables, IReadOnlyList<Quantity> inputs, FitOptions options)
    {
        var chosen = RowSelection.Of(tables, options).ToHashSet();
        (int Row, uint Hash)[][] measured =
            [.. Measured(tables, inputs, options.Outputs).Select(rows => Array.FindAll(rows, row => chosen.Contains(row.Row)))];
        int stride = 1 + (measured.Sum(rows => rows.Length) / UsualHashes);
        return new(stride, [.. measured.SelectMany(rows => rows.Chunk(stride)).Select(chunk => chunk[0].Hash)]);
    }

    /// <summary>Those of these tables' rows that the fit had, counted from 0.</summary>
    public IEnumerable<int> In(TableStack tables, SensorModel model)
    {
        var known = Hashes.ToHashSet();
        return Measured(tables, model.Inputs, model.Outputs.Select(output => output.Name)).SelectMany(rows => rows.Index()
            .Where(row => known.Contains(row.Item.Hash)).SelectMany(row => rows.Skip(row.Index).Take(Stride)).Select(row => row.Row));
    }

    /// <summary>Each table's rows that measure an output, from the last to the first.</summary>
    private static IEnumerable<(int Row, uint Hash)[]> Measured(
        TableStack tables, IReadOnlyList<Quantity> inputs, IEnumerable<string> outputs)
    {
        double[][] measured = [.. outputs.Select(tables.Samples)];
        double[][] columns = [.. measured, .. inputs.Where(input => input.Levels is null).Select(tables.Values)];
        return tables.Ranges.Select(rows =>
            rows.Where(row => measured.Any(output => double.IsFinite(output[row]))).Reverse().Select(row => (row, Hash(row))).ToArray());

        uint Hash(int row) => columns.Select(column => column[row]).Where(double.IsFinite)
            .Aggregate(uint.MaxValue, (crc, value) => BitOperations.Crc32C(crc, BitConverter.DoubleToUInt64Bits(value)));
    }
}
