namespace SoftSensor.Calibration.Tables;

/// <summary>Turns the cells of one column into numbers and times, and keeps count of what was doubtful.</summary>
/// <param name="rules">What holds for the whole table.</param>
/// <param name="name">The column's name in messages.</param>
/// <param name="unit">The unit that a cell may carry, and to which other prefixes are brought.</param>
internal sealed class CellReader(CellRules rules, string name, string? unit)
{
    // Among fewer numbers than this, a word is as likely a mistake in the layout as an instrument's status.
    private const int NumbersAroundStatus = 5;
    private const int StatusesListed = 3;

    private readonly char? given = rules.Options.DecimalMark;
    private readonly FarValues farValues = new();
    private readonly List<string> statuses = [];
    private DecimalMarks marks, assumed;
    private bool hasComma;
    private long numbers, statusCount;
    private int firstStatusLine;

    /// <summary>Whether the column may go on past the cells that were observed.</summary>
    public bool IsOpenEnded { get; init; }

    /// <summary>Asked once for more evidence, before a cell is refused as ambiguous.</summary>
    public Action? LookAhead { get; set; }

    public bool HasNumbers => numbers > 0;

    public bool HasWords { get; private set; }

    public static DecimalMarks MarkOf(NumberText number) =>
        number.EvidentMark switch { '.' => DecimalMarks.Point, ',' => DecimalMarks.Comma, _ => DecimalMarks.None };

    /// <summary>Looks at a cell ahead of its turn.</summary>
    public void Observe(ReadOnlySpan<char> cell)
    {
        NumberText number = Parse(cell, out _);
        marks |= MarkOf(number);
        hasComma |= cell.Contains(',');
        numbers += number.IsNumber ? 1 : 0;
        HasWords = HasWords || (!number.IsNumber && !IsMissing(cell));
    }

    /// <summary>Takes in the decimal mark of another cell of the table, for want of one in this column.</summary>
    public void Borrow(DecimalMarks others) => rules = rules with { Marks = rules.Marks | others };

    public bool IsMissing(ReadOnlySpan<char> cell) => CellText.IsMissing(cell) || rules.Missing.Names(cell);

    /// <summary>The cell's number, or NaN if it is missing.</summary>
    public double Number(ReadOnlySpan<char> cell, int line)
    {
        NumberText number = Parse(cell, out double factor);
        if (!number.IsNumber)
        {
            return IsMissing(cell) ? double.NaN : Status(cell, line);
        }

        double value = number.WithPoint == number.WithComma ? number.WithPoint : Choose(number, cell, line);
        if (rules.Missing.Has(value))
        {
            return double.NaN;
        }

        farValues.Add(value * factor);
        return value * factor;
    }

    /// <summary>The cell as a time in seconds, or NaN if it is missing.</summary>
    public double Seconds(ReadOnlySpan<char> cell, int line, TimeReader times)
    {
        if (Parse(cell, out _).IsNumber || IsMissing(cell))
        {
            return Number(cell, line) is var number && double.IsNaN(number) ? number
                : times.Seconds(cell, number) ?? throw Refusal(cell, line, "is not a date or a time like the cells above. Correct it");
        }

        double? seconds = times.Seconds(cell, out string? problem);
        if (problem is not null && LookFurther())
        {
            seconds = times.Seconds(cell, out problem);
        }

        return seconds ?? (problem is null && CellText.IsStatus(cell)
            ? Status(cell, line)
            : throw Refusal(cell, line, problem ?? "is not a number, a date or a time of day. Correct it, or leave the cell empty"));
    }

    public IEnumerable<CalibrationWarning> Warnings()
    {
        IEnumerable<CalibrationWarning> far = farValues.Warnings(rules.Source, name);
        return statusCount == 0 ? far : far.Prepend(new(
            TableWarningCodes.StatusText,
            $"{rules.Source} has text in {statusCount} cell(s) of column '{name}' ('{string.Join("', '", statuses)}'), "
            + $"the first on line {firstStatusLine}. They count as missing."));
    }

    // Digits of any script, such as the full-width ones of Japanese keyboards.
    private static bool HasDigit(ReadOnlySpan<char> cell)
    {
        foreach (char letter in cell)
        {
            if (char.IsDigit(letter))
            {
                return true;
            }
        }

        return false;
    }

    private NumberText Parse(ReadOnlySpan<char> cell, out double factor)
    {
        (NumberText number, factor) = (NumberText.Read(cell), 1);
        if (!number.IsNumber && unit is not null
            && CellUnit.Split(cell, out ReadOnlySpan<char> own) is > 0 and int length && CellUnit.Factor(own, unit) is { } known)
        {
            (number, factor) = (NumberText.Read(cell[..length]), known);
        }

        return number;
    }

    private double Choose(NumberText number, ReadOnlySpan<char> cell, int line)
    {
        if (given is { } mark)
        {
            return number.With(mark) is var value && !double.IsNaN(value)
                ? value
                : throw Refusal(cell, line, $"is not a number with the decimal mark '{mark}'. Correct it, or leave the cell empty");
        }

        if (MarkOf(number) is not DecimalMarks.None and var evident)
        {
            marks |= evident;
            return assumed == DecimalMarks.None || assumed == evident
                ? number.With(evident == DecimalMarks.Point ? '.' : ',')
                : throw Refusal(cell, line, "has a different decimal mark from the rows above it. Give TableOptions.DecimalMark");
        }

        hasComma |= cell.Contains(',');
        assumed = Settled() is DecimalMarks.None && !LookFurther() ? DecimalMarks.None : Settled();
        return assumed != DecimalMarks.None
            ? number.With(assumed == DecimalMarks.Point ? '.' : ',')
            : throw Refusal(cell, line, FormattableString.Invariant(
                $"may mean {number.WithPoint} or {number.WithComma}. Give TableOptions.DecimalMark point or comma"));
    }

    private DecimalMarks Settled() => (marks != DecimalMarks.None ? marks : rules.Marks) switch
    {
        DecimalMarks.None when rules.Separator != ';' && !hasComma => DecimalMarks.Point,
        (DecimalMarks.Point or DecimalMarks.Comma) and var only => only,
        _ => DecimalMarks.None,
    };

    private bool LookFurther()
    {
        (Action? look, LookAhead) = (LookAhead, null);
        look?.Invoke();
        return look is not null;
    }

    // Text with a digit in it is a slip of the finger or another unit, unless it is a status that is known.
    private double Status(ReadOnlySpan<char> cell, int line)
    {
        bool isAmongNumbers = numbers >= NumbersAroundStatus;
        if (!(CellText.IsStatus(cell) ? isAmongNumbers || IsOpenEnded : isAmongNumbers && !HasDigit(cell)))
        {
            throw Refusal(cell, line, unit is not null && CellUnit.Split(cell, out _) > 0
                ? $"is not a number in {unit}, the unit of the other cells. Convert it"
                : "is not a number. Correct it, leave the cell empty, or name it in TableOptions.Missing");
        }

        firstStatusLine = statusCount++ == 0 ? line : firstStatusLine;
        if (statuses.Count < StatusesListed && !IsListed(cell))
        {
            statuses.Add(CellText.Excerpt(cell));
        }

        return double.NaN;
    }

    private bool IsListed(ReadOnlySpan<char> cell)
    {
        foreach (string status in statuses)
        {
            if (cell.StartsWith(status.AsSpan().TrimEnd('.')))
            {
                return true;
            }
        }

        return false;
    }

    private InvalidInputException Refusal(ReadOnlySpan<char> cell, int line, string problem) =>
        new($"{rules.Source} line {line}, column '{name}': '{CellText.Excerpt(cell)}' {problem}.");
}
