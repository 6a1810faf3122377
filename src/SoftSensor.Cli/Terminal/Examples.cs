using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.Runtime.CompilerServices;

namespace SoftSensor.Cli.Terminal;

/// <summary>Adds example command lines to a command's help.</summary>
internal static class Examples
{
    private static readonly ConditionalWeakTable<Command, string[]> ByCommand = [];

    public static T WithExamples<T>(this T command, params string[] lines)
        where T : Command
    {
        ByCommand.AddOrUpdate(command, lines);
        return command;
    }

    /// <summary>A command's own examples, or for a group the first of each of its commands.</summary>
    public static IEnumerable<string> Of(Command command) =>
        ByCommand.TryGetValue(command, out string[]? lines) ? lines : command.Subcommands.SelectMany(child => Of(child).Take(1));

    public static void ShowInHelp(RootCommand root)
    {
        HelpOption help = root.Options.OfType<HelpOption>().Single();
        help.Action = new HelpWithExamples((HelpAction)help.Action!);
    }

    private sealed class HelpWithExamples(HelpAction standard) : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            int status = standard.Invoke(parseResult);
            TextWriter output = parseResult.Output();
            output.WriteLine("Examples:");
            foreach (string line in Of(parseResult.CommandResult.Command))
            {
                output.WriteLine($"  {line}");
            }

            return status;
        }
    }
}
