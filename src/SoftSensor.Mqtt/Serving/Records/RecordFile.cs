using System.Globalization;
using System.Text;
using SoftSensor.Storage;

namespace SoftSensor.Mqtt.Serving.Records;

/// <summary>One file of a record, kept in order of time. It is either added to or replaced whole, so a kill cannot spoil it.</summary>
internal sealed class RecordFile(string path, RecordColumns columns)
{
    private const int TailBytes = 8192, SecondLength = 19;

    // A reference that is further from the readings than so many of their steps fell in a gap, where the inputs are not known.
    private const double MaxSteps = 2;

    /// <summary>Adds rows, unless the file is full and they start in a later second than it ends.</summary>
    public bool TryAdd(string[][] rows, long fullBytes, bool readsAll = false)
    {
        long length = new FileInfo(path) is { Exists: true } file ? file.Length : 0, start = readsAll ? 0 : Math.Max(0, length - TailBytes);
        string old = length == 0 ? "" : Read(start);

        // The first line is the header or a part of a row. What follows the last line's end was cut short.
        List<string> lines = old.Contains('\n', StringComparison.Ordinal) ? [.. old.Split('\n')[..^1]] : [columns.Header];
        if (length >= fullBytes && lines.Count > 1 && string.CompareOrdinal(rows[0][0], 0, lines[^1], 0, SecondLength) > 0)
        {
            return false;
        }

        Array.ForEach(rows, row => Place([.. row], lines));
        string text = string.Join('\n', lines) + '\n';
        if (length > 0 && text.StartsWith(old, StringComparison.Ordinal))
        {
            File.AppendAllText(path, text[old.Length..]);
        }
        else if (start == 0)
        {
            AtomicFile.WriteText(path, writer => writer.Write(text));
        }
        else
        {
            return TryAdd(rows, long.MaxValue, readsAll: true);
        }

        return true;
    }

    private static double Seconds(string line) => SignalTime.FromDate(Encoding.UTF8.GetBytes(line.Split(',')[0]));

    private string Read(long start)
    {
        using var reader = new StreamReader(InputFile.Open(path), Encoding.UTF8, detectEncodingFromByteOrderMarks: false);
        reader.BaseStream.Position = start;
        return reader.ReadToEnd();
    }

    private void Place(string[] row, List<string> lines)
    {
        bool isReference = row.AsSpan(1 + columns.InputCount, columns.OutputCount).ContainsAnyExcept("");

        // A time that is a mere count may start again, and the table reader takes that for a new recording.
        int before = !isReference && Seconds(row[0]) < SignalTime.MinEpochSeconds ? lines.Count - 1
            : Math.Max(0, lines.FindLastIndex(line => string.CompareOrdinal(line, 0, row[0], 0, row[0].Length) <= 0));
        if (before > 0 && lines[before].StartsWith(row[0], StringComparison.Ordinal) && RecordColumns.Split(lines[before]) is var same
            && row.Zip(same).Take(1 + columns.InputCount).All(cells => cells is ("", _) or (_, "") || cells.First == cells.Second))
        {
            lines[before] = string.Join(',', row.Zip(same, (cell, known) => cell == "" ? known : cell));
            return;
        }

        if (isReference && lines.Count > 2)
        {
            double step = Math.Abs(Seconds(lines[^1]) - Seconds(lines[1])) / (lines.Count - 2);
            FillInputs(row, lines[Math.Max(1, before)], lines[Math.Min(before + 1, lines.Count - 1)], MaxSteps * step);
        }

        lines.Insert(before + 1, string.Join(',', row));
    }

    /// <summary>A fit needs a reference's inputs: numbers on the line between two readings, and the earlier one's categories.</summary>
    private void FillInputs(string[] row, string earlier, string later, double reach)
    {
        (double since, double until) = (Seconds(row[0]) - Seconds(earlier), Seconds(later) - Seconds(row[0]));
        (string[] first, string[] next) = (RecordColumns.Split(earlier), RecordColumns.Split(later));
        for (int at = 1; Math.Max(Math.Abs(since), Math.Abs(until)) <= reach && at <= columns.InputCount; at++)
        {
            row[at] = row[at] != "" ? row[at]
                : since + until > 0 && double.TryParse(first[at], CultureInfo.InvariantCulture, out double from)
                    && double.TryParse(next[at], CultureInfo.InvariantCulture, out double to)
                ? RecordColumns.Number(from + ((to - from) * since / (since + until)))
                : first[at];
        }
    }
}
