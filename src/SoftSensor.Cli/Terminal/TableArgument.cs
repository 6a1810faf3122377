using System.CommandLine;
using SoftSensor.Calibration.Tables;

namespace SoftSensor.Cli.Terminal;

/// <summary>A command's TABLE argument, with the options that say how to read it.</summary>
internal sealed class TableArgument
{
    private readonly Argument<string> path = new("TABLE") { Description = "A CSV or xlsx file, or - for standard input." };
    private readonly Option<string> sheet = new("--sheet") { Description = "The workbook's sheet, by name or number.", HelpName = "name" };
    private readonly Option<string> separator = new("--separator") { Description = "The character between cells, or tab or space. Detected by default.", HelpName = "character" };
    private readonly Option<string> mark = new("--decimal") { Description = "The decimal mark, where the table leaves it open.", HelpName = "point|comma" };
    private readonly Option<string> encoding = new("--encoding") { Description = "The code page of a table that is not Unicode. [default: windows-1252]", HelpName = "name" };

    public TableArgument(Command command)
    {
        command.Add(path);
        foreach (Option option in new[] { sheet, separator, mark, encoding })
        {
            command.Add(option);
        }
    }

    public string Path(ParseResult parsed) => parsed.GetRequiredValue(path);

    /// <summary>Reads the table, and warns of anything that was left out or assumed.</summary>
    public Table Read(ParseResult parsed)
    {
        var options = new TableOptions
        {
            Sheet = parsed.GetValue(sheet),
            Separator = Character(parsed, separator),
            DecimalMark = Character(parsed, mark),
            Encoding = parsed.GetValue(encoding),
        };
        Table table = Path(parsed) == "-" ? Table.Read(Console.OpenStandardInput(), "standard input", options) : Table.Read(Path(parsed), options);
        parsed.Warn(table.Notes);
        return table;
    }

    private static char? Character(ParseResult parsed, Option<string> option) => parsed.GetValue(option)?.ToLowerInvariant() switch
    {
        null => null,
        "point" or "dot" => '.',
        "comma" => ',',
        "semicolon" => ';',
        "tab" or "\\t" => '\t',
        "space" => ' ',
        [char only] => only,
        string other => throw new InvalidInputException($"{option.Name} takes one character, or point, comma, semicolon, tab or space, not '{other}'."),
    };
}
