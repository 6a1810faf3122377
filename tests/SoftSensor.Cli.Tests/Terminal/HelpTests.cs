using System.CommandLine;
using System.Text.RegularExpressions;
using SoftSensor.Cli.Terminal;

namespace SoftSensor.Cli.Tests.Terminal;

public partial class HelpTests
{
    private const int LongestGroup = 11;

    public static TheoryData<string> CommandPaths => [.. Paths(CommandList.Create(), "")];

    [Theory]
    [MemberData(nameof(CommandPaths))]
    public async Task Examples_parse_and_have_the_quotes_that_every_shell_takes(string path)
    {
        string[] examples = (await HelpOf(path)).Split("Examples:\n")[1]
            .Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        Assert.InRange(examples.Length, 1, 6);
        Assert.All(examples, example =>
        {
            Assert.StartsWith($"softsensor {path}", example);
            Assert.DoesNotContain('\'', example);
            Assert.Empty(CommandList.Create().Parse(example["softsensor ".Length..].Split(" > ")[0]).Errors);
        });
    }

    [Theory]
    [MemberData(nameof(CommandPaths))]
    public async Task Every_option_and_command_is_listed_once_in_a_short_group(string path)
    {
        Command command = Find(path);
        string[] groups = (await HelpOf(path)).Split("\nExamples:")[0].Split("\n\n")[2..];
        string[][] listed = [.. groups.Select(group => Entry().Matches(group).Select(entry => entry.Groups["name"].Value).ToArray())];
        IEnumerable<string> names = command.Options.Concat<Symbol>(command.Subcommands).Select(symbol => symbol.Name).Union(["--help"]);

        Assert.Equal(names.Order(), listed.SelectMany(group => group).Order());
        Assert.All(listed, group => Assert.InRange(group.Length, 0, LongestGroup));
        Assert.Distinct(groups.Select(group => group.Split('\n')[0]));
    }

    [Theory]
    [MemberData(nameof(CommandPaths))]
    public void Options_are_described_in_sentences_and_the_required_ones_come_first(string path) => Assert.All(Find(path).Options, option =>
    {
        Assert.Matches(@"^[A-Z].*\.( \[default: .*\])?$", option.Description);
        Assert.False(option.Required && Help.GroupOf(option) is not null, option.Name);

        // The Python package takes an option that shows no value for a switch.
        Assert.True(option.HelpName is null == (option.Arity.MinimumNumberOfValues == 0), option.Name);
    });

    [Theory]
    [InlineData(40)]
    [InlineData(79)]
    [InlineData(120)]
    public void Text_wraps_to_the_width_and_loses_no_word(int width)
    {
        Command fit = Find("fit");
        using var output = new StringWriter { NewLine = "\n" };
        HelpPage.Write(output, fit, width);
        string text = output.ToString().Split("\nExamples:")[0];

        Assert.InRange(text.Split('\n').Where(line => !line.EndsWith(':')).Max(line => line.Length), width - 2, width);
        Assert.All(fit.Options, option => Assert.Contains(option.Description!, Spaces().Replace(text, " ")));
        Assert.Equal(fit.Options.Count + 1, Entry().Count(text.Split("Main options:")[1]));
    }

    [Fact]
    public async Task The_first_options_of_fit_are_those_that_every_fit_needs()
    {
        string help = await HelpOf("fit");

        Assert.Matches(@"(?s)\nMain options:\n  --inputs <a,b> .*?\[required\]\n  --outputs .*\nLogs .*  --time .*  --sheet ", help);
        Assert.Contains("[default: 1883]", await HelpOf("init"));
    }

    [Theory]
    [InlineData("fit")]
    [InlineData("flow build")]
    public async Task Help_may_be_asked_for_as_a_command(string path) =>
        Assert.Equal(await HelpOf(path), (await ToolRun.Succeeds(["help", .. Words(path)])).Output);

    private static string[] Words(string path) => path.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    private static async Task<string> HelpOf(string path) => (await ToolRun.Succeeds([.. Words(path), "--help"])).Output;

    private static Command Find(string path) =>
        Words(path).Aggregate((Command)CommandList.Create(), (command, word) => command.Subcommands.Single(child => child.Name == word));

    private static IEnumerable<string> Paths(Command command, string path) =>
        command.Subcommands.SelectMany(child => Paths(child, $"{path} {child.Name}".Trim())).Prepend(path);

    [GeneratedRegex(@"^  (-., )*(?<name>[a-z-]+)", RegexOptions.Multiline)]
    private static partial Regex Entry();

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();
}
