using System.CommandLine;
using System.Runtime.CompilerServices;

namespace SoftSensor.Cli.Terminal;

/// <summary>What a command's help shows besides descriptions: its examples, and the groups of its options or commands.</summary>
internal static class Help
{
    private static readonly ConditionalWeakTable<Command, string[]> Examples = [];
    private static readonly ConditionalWeakTable<Symbol, string> Groups = [];

    public static T WithExamples<T>(this T command, params string[] lines)
        where T : Command
    {
        Examples.AddOrUpdate(command, lines);
        return command;
    }

    /// <summary>Adds options under a title. Help lists the options that have none first, and then the groups as they were added.</summary>
    public static void AddGroup(this Command command, string title, params Option[] options) =>
        Array.ForEach(options, option => command.Add(Titled(option, title)));

    public static void AddGroup(this Command command, string title, params Command[] commands) =>
        Array.ForEach(commands, child => command.Add(Titled(child, title)));

    /// <summary>A command's own examples, or else the first of each of its commands.</summary>
    public static IEnumerable<string> ExamplesOf(Command command) =>
        Examples.TryGetValue(command, out string[]? lines) ? lines : command.Subcommands.SelectMany(child => ExamplesOf(child).Take(1));

    public static string? GroupOf(Symbol member) => Groups.TryGetValue(member, out string? title) ? title : null;

    private static T Titled<T>(T member, string title)
        where T : Symbol
    {
        Groups.AddOrUpdate(member, title);
        return member;
    }
}
