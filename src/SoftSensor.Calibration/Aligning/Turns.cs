using SoftSensor.Calibration.Tables;
using SoftSensor.Calibration.Tables.Clocks;

namespace SoftSensor.Calibration.Aligning;

/// <summary>Sees in a log's first rows that several machines take turns in it, so that no row follows from the one above.</summary>
internal static class Turns
{
    private const int RowsJudged = 1000, LeastTurns = 8;

    // A longer round is as likely a cycle of the plant's own, so more machines are known only by their column.
    private const int MaxMachines = 6;

    // Within one machine's rows, a signal moves by less than this share of what it does from row to row.
    private const double Smoother = 0.5;

    // Two machines that report together share the time of every second row.
    private const double ShareOfSameTimes = 0.25;

    /// <summary>What to tell the user, or null if the rows are of one machine.</summary>
    public static string? Describe(TableContent content, Log log)
    {
        int count = Math.Min(log.Seconds.Length, RowsJudged);
        double[][] signals = [.. log.Columns.Select(column => Enumerable.Range(0, count).Select(column.Cells.Text).Select(Number).ToArray())
            .Where(values => Movement(values, _ => "") > 0)];
        double[] movements = Array.ConvertAll(signals, values => Movement(values, _ => ""));

        // The label's own column does not move at all, and proves nothing.
        bool AreSmootherBy(Func<int, string> label) =>
            signals.Select((values, at) => Movement(values, label) / movements[at]).Where(share => share > 0).ToArray() is [_, _, ..] shares
            && shares.Count(share => share < Smoother) * 2 > shares.Length;

        Dictionary<int, RawRow> first = content.Rows?.Sample.DistinctBy(row => row.Line).ToDictionary(row => row.Line) ?? [];
        RawRow[] rows = [.. (content.Lines ?? []).TakeWhile(first.ContainsKey).Take(count).Select(line => first[line])];
        for (int column = 0; rows.Length > 0 && column < content.Rows!.Layout.Headings.Length; column++)
        {
            string[] labels = Array.ConvertAll(rows, row => row[column]);
            string Label(int row) => labels.ElementAtOrDefault(row) ?? $"{row}";

            // Machines that do the same work at the same times differ in nothing but their names.
            bool SharesTimes() => labels.All(label => CellText.IsLabel(label) && !CellText.IsTime(label)) && signals.Any(values =>
                Enumerable.Range(1, rows.Length - 1).Count(row => log.Seconds[row] == log.Seconds[row - 1]
                    && labels[row] != labels[row - 1] && double.IsFinite(values[row] + values[row - 1])) > ShareOfSameTimes * rows.Length);
            if (RowOrder.TakeTurns(labels) && !labels.Contains("") && (SharesTimes() || AreSmootherBy(Label)))
            {
                return Describe(log.Source, labels.Distinct().Count(), content.Headings.UniqueName(column));
            }
        }

        int machines = Enumerable.Range(2, MaxMachines - 1)
            .FirstOrDefault(period => count >= LeastTurns * period && AreSmootherBy(row => $"{row % period}"));
        return machines == 0 ? null : Describe(log.Source, machines, null);
    }

    private static string Describe(string source, int machines, string? column) =>
        $"The rows of {machines} machines seem to take turns in {source}, but were read as one recording. "
        + (column is null ? "Name the column that tells them apart with LogOptions.Run." : $"Give LogOptions.Run '{column}'.");

    // The first rows' text is enough here, and a long column is not worked out for it.
    private static double Number(string cell) => CellText.Parse(cell, '.') ?? CellText.Parse(cell, ',') ?? double.NaN;

    /// <summary>The mean change from one sample to the next of the same label.</summary>
    private static double Movement(double[] values, Func<int, string> label) => Enumerable.Range(0, values.Length)
        .Where(row => double.IsFinite(values[row])).GroupBy(label, row => values[row])
        .SelectMany(own => own.Zip(own.Skip(1), (value, next) => Math.Abs(next - value))).DefaultIfEmpty(double.NaN).Average();
}
