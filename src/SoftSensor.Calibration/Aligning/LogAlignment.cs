using SoftSensor.Calibration.Tables;

namespace SoftSensor.Calibration.Aligning;

/// <summary>
/// Makes a log of what was recorded: its rows in the order of time, and each input with a value wherever an output was measured.
/// A fit, a diagnosis and a validation do this themselves to a table that has not been aligned yet.
/// </summary>
public static class LogAlignment
{
    /// <summary>Aligns one table. Its rows keep their numbers, unless a column is delayed or has times of its own.</summary>
    /// <returns>The table itself if it has no times, or is aligned already.</returns>
    /// <exception cref="InvalidInputException">An option does not suit the table.</exception>
    public static Table Align(Table table, LogOptions options)
    {
        ArgumentNullException.ThrowIfNull(table);
        ArgumentNullException.ThrowIfNull(options);
        return table.Content.Alignment is null && new Aligner([table], options).Result is { } aligned ? aligned : table;
    }

    /// <summary>Joins tables that ran together on time, with a row for each time at which any of them has one.</summary>
    /// <exception cref="InvalidInputException">A table has no times, or none in common with the others.</exception>
    public static Table Join(IReadOnlyList<Table> tables, LogOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        Require.Items(tables, "The tables");
        Require.That(tables.Count > 0, "Give at least one table.");
        return tables is [var only] ? Align(only, options) : new Aligner(tables, options).Result!;
    }

    /// <summary>
    /// Gives a log's rows in the order of time. Delimited text is still read as it comes, unless its first rows need aligning.
    /// </summary>
    /// <param name="reader">One that has read no row yet. It is either returned, or read to its end and closed.</param>
    /// <param name="options">How the table is a log.</param>
    public static TableReader Open(TableReader reader, LogOptions options)
    {
        ArgumentNullException.ThrowIfNull(reader);
        ArgumentNullException.ThrowIfNull(options);
        if (reader.FirstRows() is { } first && !NeedsAligning(first, options))
        {
            return reader;
        }

        using (reader)
        {
            return Align(reader.ReadAll(), options).OpenReader();
        }
    }

    /// <summary>Aligns for a caller who has seen the table's own warnings already.</summary>
    internal static Table Align(Table table, LogOptions options, List<CalibrationWarning> warnings)
    {
        Table aligned = Align(table, options);
        warnings.AddRange(aligned.Content.Warnings.Except(table.Content.Warnings));
        return aligned;
    }

    private static bool NeedsAligning(Table first, LogOptions options)
    {
        try
        {
            return new Aligner([first], options).HasChanged;
        }
        catch (InvalidInputException)
        {
            // What the first rows leave open, such as the order of a date, the whole file may settle.
            return true;
        }
    }
}
