using System.CommandLine;
using SoftSensor.Cli.Terminal;

namespace SoftSensor.Cli.Tests;

public class ToolTests
{
    public static TheoryData<string> CommandPaths => [.. Paths(CommandList.Create(), "")];

    [Theory]
    [MemberData(nameof(CommandPaths))]
    public async Task Help_shows_examples_that_parse(string path)
    {
        string help = (await ToolRun.Succeeds([.. path.Split(' ', StringSplitOptions.RemoveEmptyEntries), "--help"])).Output;
        string[] examples = help.Split("Examples:\n")[1].Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        Assert.NotEmpty(examples);
        Assert.All(examples, example =>
        {
            Assert.StartsWith($"softsensor {path}", example);
            Assert.Empty(CommandList.Create().Parse(example["softsensor ".Length..].Split(" > ")[0]).Errors);
        });
    }

    [Theory]
    [InlineData("predcit", "Did you mean 'predict'?")]
    [InlineData("predict model.json", "Run 'softsensor predict --help'")]
    [InlineData("validate m.json t.csv --jsno", "Did you mean '--json'?")]
    [InlineData("demo --port 70000", "--port must be from 0 to 65535")]
    [InlineData("demo --seconds soon", "soon")]
    public async Task Bad_usage_is_named(string line, string expected) => Assert.Contains(expected, await ToolRun.Refuses(line.Split(' ')));

    [Fact]
    public void A_name_cannot_move_the_cursor() => Assert.Equal("a?[2J?b", "a\e[2J\nb".Printable());

    private static IEnumerable<string> Paths(Command command, string path) =>
        command.Subcommands.SelectMany(child => Paths(child, $"{path} {child.Name}".Trim())).Prepend(path);
}
