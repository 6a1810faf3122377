using System.Runtime.InteropServices;

namespace SoftSensor.Kriging.Online;

/// <summary>The variance's factors as one list of rows over the features, from the shortest row to the longest.</summary>
internal sealed class VarianceRows
{
    private readonly Features features;
    private readonly Row[] rows;

    public VarianceRows(Features features, VarianceFactor explained, VarianceFactor? added)
    {
        this.features = features;
        rows = [.. Describe(explained, -1).Concat(added is null ? [] : Describe(added, 1)).Where(row => row.End > row.Start).OrderBy(
            row => row.End)];
    }

    public int Count => rows.Length;

    /// <summary>The first feature that any row uses.</summary>
    public int Start => rows.Length == 0 ? 0 : rows.Min(row => row.Start);

    public int FeatureCount => features.Length;

    /// <summary>The row's sign in the variance, and the range of features outside which it is zero.</summary>
    public Row this[int index] => rows[index];

    public void CopyTo(int index, Span<double> overFeatures) => Write(rows[index].Factor, rows[index].Index, overFeatures);

    private IEnumerable<Row> Describe(VarianceFactor factor, int sign)
    {
        var cells = new double[features.Length];
        for (int index = 0; index < factor.OnCovariances.Rows; index++)
        {
            Write(factor, index, cells);
            Span<long> bits = MemoryMarshal.Cast<double, long>(cells.AsSpan());
            yield return new Row(factor, index, sign, Math.Max(0, bits.IndexOfAnyExcept(0)), bits.LastIndexOfAnyExcept(0) + 1);
        }
    }

    private void Write(VarianceFactor factor, int index, Span<double> cells)
    {
        cells.Clear();
        factor.OnCovariances.Row(index).CopyTo(cells[features.CovariancesStart..]);
        factor.OnTrend?.Row(index).CopyTo(cells[features.TrendStart..features.CovariancesStart]);
    }

    internal sealed record Row(VarianceFactor Factor, int Index, int Sign, int Start, int End);
}
