namespace SoftSensor.Calibration.Tables;

/// <summary>Settles what a table's file leaves open. Whatever is not set is detected.</summary>
public sealed record TableOptions
{
    /// <summary>A workbook's sheet, by name or by number from 1.</summary>
    public string? Sheet { get; init; }

    /// <summary>The character between cells. A space stands for any run of blanks.</summary>
    public char? Separator { get; init; }

    /// <summary>The decimal mark: a point or a comma.</summary>
    public char? DecimalMark { get; init; }

    /// <summary>The name or number of the code page, such as <c>shift_jis</c>, for a file that is not Unicode.</summary>
    public string? Encoding { get; init; }
}
