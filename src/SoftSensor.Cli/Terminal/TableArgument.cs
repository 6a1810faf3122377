using System.CommandLine;
using System.CommandLine.Parsing;
using System.Runtime.CompilerServices;
using SoftSensor.Calibration.Tables;
using SoftSensor.Storage;

namespace SoftSensor.Cli.Terminal;

/// <summary>A command's TABLE argument, with the options that say how to read it.</summary>
internal sealed class TableArgument
{
    private static readonly ConditionalWeakTable<Command, TableArgument> ByCommand = [];

    private readonly Dictionary<string, Predicate<string>?> starts = [];
    private readonly Argument<string[]> paths = new("TABLE") { Description = "A CSV, xlsx, Parquet or MDF file, or - for standard input." };
    private readonly TableFlags flags;

    /// <param name="command">The command that gets the argument and its options.</param>
    /// <param name="several">Whether the command takes more than one table.</param>
    public TableArgument(Command command, bool several = false)
    {
        paths.Arity = several ? ArgumentArity.OneOrMore : ArgumentArity.ExactlyOne;
        paths.CustomParser = result => [.. result.Tokens.Select(token => token.Value)];
        command.Add(paths);
        ByCommand.AddOrUpdate(command, this);
        flags = new TableFlags(command);
    }

    /// <summary>Whether the command's table has a column, asked while the command line is still being parsed.</summary>
    public static bool HasColumn(SymbolResult result, string name) => result is CommandResult command
        ? ByCommand.TryGetValue(command.Command, out TableArgument? table) && table.Start(command)?.Invoke(name) == true
        : result.Parent is { } parent && HasColumn(parent, name);

    public string Path(ParseResult parsed) => Paths(parsed)[0];

    public string[] Paths(ParseResult parsed) => parsed.GetRequiredValue(paths);

    /// <summary>What the flags say. Add the columns that the command needs, so that only those are kept and warned of.</summary>
    public TableOptions Options(ParseResult parsed) => flags.Options(parsed.CommandResult);

    /// <summary>Reads the table, and warns of anything that was left out or assumed.</summary>
    public Table Read(ParseResult parsed, TableOptions? options = null) => RecordFiles.Tables([Path(parsed)]) is [var files]
        ? flags.Read(parsed, files, options)
        : throw new InvalidInputException($"'{Path(parsed)}' holds several assets' or models' records. Give one file, or a folder of one.");

    /// <summary>Reads these columns of the table.</summary>
    public Table Read(ParseResult parsed, IEnumerable<string> columns) => Read(parsed, Options(parsed) with { Columns = [.. columns] });

    /// <summary>Reads each of several tables.</summary>
    public Table[] ReadAll(ParseResult parsed, TableOptions? options = null) =>
        [.. RecordFiles.Tables(Paths(parsed)).Select(files => flags.Read(parsed, files, options))];

    /// <summary>Opens the table to be read row by row. Its warnings are the caller's to print, once the rows have been read.</summary>
    public TableReader Open(ParseResult parsed, TableOptions options, bool follow = false) => (Path(parsed), follow) switch
    {
        ("-", true) => TableReader.Follow(Console.OpenStandardInput(), TableFlags.StandardInput, options),
        ("-", false) => TableReader.Open(Console.OpenStandardInput(), TableFlags.StandardInput, options),
        (_, true) => throw new InvalidInputException("--follow reads standard input. Give - as the table, and pipe the lines in."),
        (string path, false) => TableReader.Open(path, options),
    };

    private Predicate<string>? Start(CommandResult parsed)
    {
        string path = parsed.GetResult(paths)?.Tokens is [var first, ..] ? first.Value : "";
        try
        {
            // Pipes and devices have no length, and what is read from them would be gone.
            if (starts.TryAdd(path, null) && File.Exists(path) && new FileInfo(AtomicFile.Target(path)) is { Exists: true, Length: > 0 })
            {
                starts[path] = TableReader.PeekAtNames(path, flags.Options(parsed));
            }
        }
        catch (Exception error) when (error is InvalidInputException or InvalidOperationException or IOException)
        {
            // The command reports it, in its turn.
        }

        return starts[path];
    }
}
