namespace SoftSensor.Calibration.Tables;

/// <summary>Settles what a table's file leaves open. Whatever is not set is detected.</summary>
public sealed record TableOptions
{
    /// <summary>A workbook's sheet, by name or by number from 1, or the name of a file in a zip archive.</summary>
    public string? Sheet { get; init; }

    /// <summary>Leaves out the rows of a sheet that are hidden, by a filter or by hand.</summary>
    public bool SkipHidden { get; init; }

    /// <summary>Uses a value even if the quality column beside it says that it is bad.</summary>
    public bool IgnoreQuality { get; init; }

    /// <summary>The character between cells. A space stands for any run of blanks.</summary>
    public char? Separator { get; init; }

    /// <summary>The decimal mark: a point or a comma.</summary>
    public char? DecimalMark { get; init; }

    /// <summary>The name or number of the code page, such as <c>shift_jis</c>, for a file that is not Unicode.</summary>
    public string? Encoding { get; init; }

    /// <summary>
    /// The columns to keep, by name or by a pattern with <c>*</c> and <c>?</c>; null keeps all. A name that the file lacks is
    /// no error until it is asked for. Of a recording, only these channels are read, and their times make the rows.
    /// </summary>
    public IReadOnlyList<string>? Columns { get; init; }

    /// <summary>The line of the file, or the row of the sheet, that holds the names. 0 says that there is none.</summary>
    public int? HeaderRow { get; init; }

    /// <summary>
    /// Numbers or words that stand for a missing value, besides -9999. The word <c>none</c> makes -9999 an ordinary number.
    /// </summary>
    public IReadOnlyList<string>? Missing { get; init; }

    /// <summary>Whether 01/02/2026 starts with its day or its month, where no other date in the column shows which.</summary>
    public DateOrder? DateOrder { get; init; }

    /// <summary>What the numbers in a column of times count, such as <c>s</c>, <c>ms</c>, or <c>d</c> for a spreadsheet's days.</summary>
    public string? TimeUnit { get; init; }

    /// <summary>Reads a workbook's cell that shows 25% as 0.25, which is what models of format 1 were fitted on.</summary>
    public bool PercentAsFraction { get; init; }

    /// <summary>The seconds between rows of a recording or a long table. Null gives a row for each time that has a sample.</summary>
    public double? Every { get; init; }

    /// <summary>Takes a long table's times as they are, even if they are coarse or repeat an hour.</summary>
    public bool TrustClock { get; init; }

    /// <summary>Lets a model take a column's numbers as they are, even if its header gives another unit than the model's.</summary>
    public bool IgnoreUnits { get; init; }

    /// <summary>The names that the times will be asked by, which matter even where all columns are kept.</summary>
    internal IReadOnlyList<string> Times { get; init; } = [];

    internal void Validate()
    {
        string? problem =
            DecimalMark is not (null or '.' or ',') ? $"The decimal mark must be a point or a comma, not '{DecimalMark}'."
            : HeaderRow < 0 ? $"TableOptions.HeaderRow must be a line from 1, or 0 for no header, not {HeaderRow}."
            : Every is { } step && !(step > 0 && double.IsFinite(step)) ? "TableOptions.Every must be a number of seconds above 0."
            : DateOrder is { } order && !Enum.IsDefined(order) ? "TableOptions.DateOrder must be day first or month first."
            : TimeUnit is not null && Signals.SignalTime.SecondsPerUnit(TimeUnit) is null
                ? $"TableOptions.TimeUnit takes ns, us, ms, s, min, h or d, not '{TimeUnit}'."
            : Columns?.Any(name => name is null) == true ? "TableOptions.Columns must not hold null."
            : Missing?.Any(mark => mark is null) == true ? "TableOptions.Missing must not hold null."
            : null;
        if (problem is not null)
        {
            throw new InvalidInputException(problem);
        }
    }
}
