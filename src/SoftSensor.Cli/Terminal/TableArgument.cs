using System.CommandLine;
using System.CommandLine.Parsing;
using System.Runtime.CompilerServices;
using SoftSensor.Calibration.Aligning;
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
    private readonly LogFlags? log;

    /// <param name="command">The command that gets the argument and its options.</param>
    /// <param name="log">For a command that reads logs.</param>
    public TableArgument(Command command, LogFlags? log = null)
    {
        this.log = log;
        paths.Arity = log is { TakesSeveral: true } ? ArgumentArity.OneOrMore : ArgumentArity.ExactlyOne;
        paths.CustomParser = result => [.. result.Tokens.Select(token => token.Value)];

        // A list of files would take in a mistyped option too.
        paths.Validators.Add(result =>
        {
            if (result.Tokens.FirstOrDefault(token => token.Value is ['-', '-', _, ..] && !System.IO.Path.Exists(token.Value)) is { } stray)
            {
                string hint = Spelling.Hint(stray.Value, command.Options.Select(option => option.Name));
                result.AddError($"'{stray.Value}' is not a command, option or argument here.{hint}");
            }
        });
        command.Add(paths);
        ByCommand.AddOrUpdate(command, this);
        flags = new TableFlags(command);
    }

    /// <summary>Whether the command's table has a column, asked while the command line is still being parsed.</summary>
    public static bool HasColumn(SymbolResult result, string name) => result is CommandResult command
        ? ByCommand.TryGetValue(command.Command, out TableArgument? table)
            && command.GetResult(table.paths)?.Tokens.Any(path => table.Start(command, path.Value)?.Invoke(name) == true) == true
        : result.Parent is { } parent && HasColumn(parent, name);

    public string Path(ParseResult parsed) => Paths(parsed)[0];

    public string[] Paths(ParseResult parsed) => parsed.GetRequiredValue(paths);

    /// <summary>What the flags say. Add the columns that the command needs, so that only those are kept and warned of.</summary>
    public TableOptions Options(ParseResult parsed) => flags.Options(parsed.CommandResult);

    /// <summary>Reads the table, and warns of anything that was left out or assumed.</summary>
    public Table Read(ParseResult parsed, TableOptions? options = null) => RecordFiles.Tables([Path(parsed)]) is [var files]
        ? flags.Read(parsed, files, options)
        : throw new InvalidInputException(SeveralRecords(Path(parsed)));

    /// <summary>Reads these columns of the table.</summary>
    public Table Read(ParseResult parsed, IEnumerable<string> columns) => Read(parsed, Options(parsed) with { Columns = [.. columns] });

    /// <summary>Reads each of several tables and aligns it, or joins them all, and warns of what was left out or assumed.</summary>
    /// <param name="parsed">The command line.</param>
    /// <param name="options">How to read each file.</param>
    /// <param name="known">What the command knows of the log, apart from the flags.</param>
    public Table[] ReadAll(ParseResult parsed, TableOptions options, LogOptions known)
    {
        Table[] tables = Load(parsed, options, known);
        parsed.Warn(tables.SelectMany(table => table.Notes));
        return tables;
    }

    /// <summary>The same for a command that takes one table, or several that are joined.</summary>
    public Table ReadOne(ParseResult parsed, TableOptions options, LogOptions known) => ReadAll(RequireOne(parsed), options, known)[0];

    /// <summary>Opens the table to be read row by row. Its warnings are the caller's to print, once the rows have been read.</summary>
    public TableReader Open(ParseResult parsed, TableOptions options, LogOptions known, bool follow)
    {
        if (Paths(RequireOne(parsed)) is not [string path])
        {
            return !follow ? Load(parsed, options, known)[0].OpenReader() : throw new InvalidInputException("--follow takes no --join.");
        }

        LogOptions how = log!.Options(parsed, known);
        return (path, follow) switch
        {
            ("-", true) when how.Delay.Count > 0 || how.Between is not null =>
                throw new InvalidInputException("--follow cannot look ahead, so it takes no --delay or --between."),
            ("-", true) => TableReader.Follow(Console.OpenStandardInput(), TableFlags.StandardInput, options),
            (_, true) => throw new InvalidInputException("--follow reads standard input. Give - as the table, and pipe the lines in."),
            ("-", _) =>
                LogAlignment.Open(TableReader.Open(Console.OpenStandardInput(), TableFlags.StandardInput, how.ApplyTo(options)), how),
            _ => LogAlignment.Open(TableReader.Open(path, how.ApplyTo(options)), how),
        };
    }

    private static string SeveralRecords(string folder) =>
        $"'{folder}' holds several assets' or models' records. Give one file, or a folder with the record of one asset and one model.";

    private ParseResult RequireOne(ParseResult parsed) => log!.Joins(parsed) || RecordFiles.Tables(Paths(parsed)) is [_] ? parsed
        : throw new InvalidInputException(Paths(parsed) is [var folder]
            ? SeveralRecords(folder)
            : $"{parsed.CommandResult.Command.Name} takes one table. If the files cover the same period, give --join.");

    private Table[] Load(ParseResult parsed, TableOptions options, LogOptions known)
    {
        LogOptions how = log!.Options(parsed, known);
        Table[] tables = [.. RecordFiles.Tables(Paths(parsed)).Select(files => TableFlags.Load(files, how.ApplyTo(options)))];
        return log.Joins(parsed) ? [LogAlignment.Join(tables, how)] : Array.ConvertAll(tables, table => LogAlignment.Align(table, how));
    }

    private Predicate<string>? Start(CommandResult parsed, string path)
    {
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
