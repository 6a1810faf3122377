using System.CommandLine;
using System.CommandLine.Invocation;
using System.Text.RegularExpressions;

namespace SoftSensor.Cli.Terminal;

/// <summary>Prints a command's help. Only an entry's first line is indented by two spaces, which the Python package relies on.</summary>
internal sealed partial class HelpPage : SynchronousCommandLineAction
{
    private const int MinWidth = 40, RedirectedWidth = 100, MaxWidth = 120, MaxIndent = 30;

    public override bool ClearsParseErrors => true;

    /// <summary>The words that start the command on a command line.</summary>
    public static string PathOf(Command command) =>
        command.Parents.FirstOrDefault() is Command parent ? $"{PathOf(parent)} {command.Name}" : "softsensor";

    public static void Write(TextWriter output, Command command, int width)
    {
        static Command Root(Command child) => child.Parents.FirstOrDefault() is Command parent ? Root(parent) : child;
        Option[] options = [.. command.Options.Union(Root(command).Options.Where(option => option.Recursive))];
        string untitled = options.Any(option => Help.GroupOf(option) is not null) ? "Main options" : "Options";
        (string Title, string Term, string Text)[] entries =
        [
            .. command.Arguments.Select(argument => ("Arguments", Term(argument), $"{argument.Description}")),
            .. command.Subcommands.Select(one => (Help.GroupOf(one) ?? "Commands", Names(one, one.Aliases), $"{one.Description}")),
            .. options.OrderBy(option => Help.GroupOf(option) is not null)
                .Select(option => (Help.GroupOf(option) ?? untitled, Term(option), Text(option))),
        ];
        int indent = Math.Min(entries.Max(entry => $"  {entry.Term}  ".Length), Math.Min(MaxIndent, width / 3));
        string operands = command.Subcommands.Count > 0 ? " <command>" : string.Concat(command.Arguments.Select(one => $" {Term(one)}"));
        string settings = command.TreatUnmatchedTokensAsErrors ? "" : " [--Section:Key <value>]...";
        WriteWrapped(output, "", $"{command.Description}", 0, width);
        output.WriteLine($"\nUsage:\n  {PathOf(command)}{operands} [options]{settings}");
        foreach (var group in entries.GroupBy(entry => entry.Title))
        {
            output.WriteLine($"\n{group.Key}:");
            group.ToList().ForEach(entry => WriteWrapped(output, $"  {entry.Term}  ", entry.Text, indent, width));
        }

        // An example stays on one line, so that it can be copied.
        output.WriteLine($"\nExamples:\n  {string.Join("\n  ", Help.ExamplesOf(command))}");
    }

    public override int Invoke(ParseResult parseResult)
    {
        // A terminal that does not know its size gives 0, and some start a new line when the last column is filled.
        int width = Console.IsOutputRedirected || Console.WindowWidth == 0 ? RedirectedWidth : Console.WindowWidth - 1;
        Write(parseResult.Output(), parseResult.CommandResult.Command, Math.Clamp(width, MinWidth, MaxWidth));
        return ExitStatus.Success;
    }

    private static string Names(Symbol symbol, IEnumerable<string> aliases) =>
        string.Join(", ", aliases.Where(alias => alias[0] != '/').Prepend(symbol.Name).OrderBy(name => name.Length));

    private static string Term(Argument argument) => $"<{argument.Name}>{(argument.Arity.MaximumNumberOfValues > 1 ? "..." : "")}";

    private static string Term(Option option) => Names(option, option.Aliases) + (option.HelpName is { } value ? $" <{value}>" : "");

    private static string Text(Option option) => option.Description + (option.Required ? " [required]"
        : option is { HasDefaultValue: true, HelpName: not null } ? $" [default: {option.GetDefaultValue()}]" : "");

    /// <summary>Writes text in a column. It starts beside the term if there is room, and otherwise below it.</summary>
    private static void WriteWrapped(TextWriter output, string term, string text, int indent, int width)
    {
        string line = term.PadRight(indent);
        foreach (string word in Break().Split(text))
        {
            if (line.Length > indent && (line.Length + word.Length > width || line == term))
            {
                output.WriteLine(line.TrimEnd());
                line = new string(' ', indent);
            }

            line += $"{word} ";
        }

        output.WriteLine(line.TrimEnd());
    }

    [GeneratedRegex("(?<!default:) ")]
    private static partial Regex Break();
}
