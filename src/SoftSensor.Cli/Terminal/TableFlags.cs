using System.CommandLine;
using System.CommandLine.Parsing;
using SoftSensor.Calibration.Tables;

namespace SoftSensor.Cli.Terminal;

/// <summary>The options that say how to read a table, wherever a command takes one.</summary>
internal sealed class TableFlags
{
    public const string StandardInput = "standard input";

    private readonly Option<string> sheet =
        Flag.Of<string>("--sheet", "Read this sheet of a workbook, by name or number, or this file of a zip archive.", "name");

    private readonly Option<string> separator =
        Flag.Of<string>("--separator", "Split cells at this character. The words tab and space also work.", "character");

    private readonly Option<string> mark = Flag.Of<string>("--decimal", "Read numbers with this decimal mark.", "point|comma");
    private readonly Option<string> dateOrder =
        Flag.Of<string>("--date-order", "Read a date such as 01/02/2026 with the day first (dmy) or the month first (mdy).", "dmy|mdy");

    private readonly Option<string> timeUnit =
        Flag.Of<string>("--time-unit", "Read numbers in the column of times as ns, us, ms, s, min, h or d.", "ms|s|d|...");

    private readonly Option<string> encoding =
        Flag.Of<string>("--encoding", "Read a file that is not Unicode with this code page. [default: windows-1252]", "name");

    private readonly Option<int?> headerRow =
        Flag.Of<int?>("--header-row", "Take the column names from this line. Give 0 if there are none.", "line").Within(0, int.MaxValue);

    private readonly Option<string[]> missing = Flag.Of<string[]>(
        "--missing", "Treat this value as missing, as well as -9999. Repeat for more. Give none to read -9999 as a number.", "value");

    private readonly Option<bool> ignoreUnits =
        Flag.Of<bool>("--ignore-units", "Use a column even if the unit in its header differs from the model's. Nothing is converted.");

    private readonly Option<bool> ignoreQuality = Flag.Of<bool>("--ignore-quality", "Use values that a quality column marks as bad.");
    private readonly Option<bool> skipHidden = Flag.Of<bool>("--skip-hidden", "Leave out the hidden rows of a sheet.");

    public TableFlags(Command command) => command.AddGroup(
        "Reading the file (its layout is usually detected)",
        [sheet, skipHidden, separator, mark, encoding, headerRow, missing, dateOrder, timeUnit, ignoreUnits, ignoreQuality]);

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
