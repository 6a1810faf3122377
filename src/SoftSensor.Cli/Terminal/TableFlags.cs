using System.CommandLine;
using System.CommandLine.Parsing;
using SoftSensor.Calibration.Tables;

namespace SoftSensor.Cli.Terminal;

/// <summary>The options that say how to read a table, wherever a command takes one.</summary>
internal sealed class TableFlags
{
    public const string StandardInput = "standard input";

    private readonly Option<string> sheet =
        Text("--sheet", "name", "The workbook's sheet, by name or number, or a zip archive's file.");

    private readonly Option<string> separator = Text("--separator", "character", "The character between cells, or tab or space.");
    private readonly Option<string> mark = Text("--decimal", "point|comma", "The decimal mark, where the table leaves it open.");
    private readonly Option<string> dateOrder = Text("--date-order", "dmy|mdy", "Whether 01/02/2026 starts with its day or its month.");
    private readonly Option<string> timeUnit = Text("--time-unit", "ms|s|d|...", "What the numbers in the column of times count.");
    private readonly Option<string> encoding =
        Text("--encoding", "name", "The code page of a table that is not Unicode. [default: windows-1252]");

    private readonly Option<int?> headerRow = new Option<int?>("--header-row")
    {
        Description = "The line that holds the names, or 0 if none does.",
        HelpName = "line",
    }.Within(0, int.MaxValue);

    private readonly Option<string[]> missing = new("--missing")
    {
        Description = "A value that means missing, besides -9999. Repeat it for more; none makes -9999 a number.",
        HelpName = "value",
    };

    private readonly Option<bool> ignoreUnits = new("--ignore-units")
    {
        Description = "Give a model a column as it is, even if its header has another unit than the model's.",
    };

    private readonly Option<bool> ignoreQuality = new("--ignore-quality") { Description = "Use values whose quality column says bad." };
    private readonly Option<bool> skipHidden = new("--skip-hidden") { Description = "Leave out the hidden rows of a sheet." };

    public TableFlags(Command command) => Array.ForEach<Option>(
        [sheet, skipHidden, separator, mark, encoding, headerRow, missing, dateOrder, timeUnit, ignoreUnits, ignoreQuality], command.Add);

    public TableOptions Options(CommandResult parsed) => new()
    {
        Sheet = parsed.GetValue(sheet),
        Separator = Character(parsed, separator),
        DecimalMark = Character(parsed, mark),
        Encoding = parsed.GetValue(encoding),
        HeaderRow = parsed.GetValue(headerRow),
        Missing = parsed.GetValue(missing),
        TimeUnit = parsed.GetValue(timeUnit),
        SkipHidden = parsed.GetValue(skipHidden),
        IgnoreQuality = parsed.GetValue(ignoreQuality),
        IgnoreUnits = parsed.GetValue(ignoreUnits),
        DateOrder = parsed.GetValue(dateOrder)?.ToLowerInvariant() switch
        {
            null => null,
            "dmy" => DateOrder.DayFirst,
            "mdy" => DateOrder.MonthFirst,
            string other => throw new InvalidInputException($"{dateOrder.Name} takes dmy or mdy, not '{other}'."),
        },
    };

    /// <summary>Reads one file, or those of one asset's record.</summary>
    public Table Read(ParseResult parsed, string[] files, TableOptions? options)
    {
        Table table = Load(files, options ?? Options(parsed.CommandResult));
        parsed.Warn(table.Notes);
        return table;
    }

    /// <summary>The same without the warnings.</summary>
    public static Table Load(string[] files, TableOptions options) =>
        files is ["-"] ? Table.Read(Console.OpenStandardInput(), StandardInput, options)
            : !RecordFiles.IsRecord(files[0]) ? Table.Read(files[0], options)
            : Table.Read(RecordFiles.Join(files), files is [string only] ? only : RecordFiles.Pattern(files[0]), options);

    private static Option<string> Text(string name, string value, string description) => new(name)
    {
        Description = description,
        HelpName = value,
    };

    private static char? Character(CommandResult parsed, Option<string> option) => parsed.GetValue(option)?.ToLowerInvariant() switch
    {
        null => null,
        "point" or "dot" => '.',
        "comma" => ',',
        "semicolon" => ';',
        "tab" or "\\t" => '\t',
        "space" => ' ',
        [char only] => only,
        string other => throw new InvalidInputException(
            $"{option.Name} takes one character, or point, comma, semicolon, tab or space, not '{other}'."),
    };
}
