using SoftSensor.Cli.Terminal;

namespace SoftSensor.Cli.Tests;

public class ToolTests
{
    [Theory]
    [InlineData("predcit", "Did you mean 'predict'?")]
    [InlineData("predict model.json", "Run 'softsensor predict --help'")]
    [InlineData("flow build", "Run 'softsensor flow build --help'")]
    [InlineData("predict", "MODEL is missing")]
    [InlineData("fit t.csv --inputs a --outputs y --out m.json --method x", "one of: 'auto' 'gp'")]
    [InlineData("validate m.json t.csv --jsno", "Did you mean '--json'?")]
    [InlineData("demo --port 70000", "--port must be from 0 to 65535")]
    [InlineData("demo --seconds soon", "soon")]
    [InlineData("flow design --probes 8 --diameter 0,2 --out m.json", "--diameter takes a number, with a point for decimals, not '0,2'")]
    [InlineData("map t.csv --inputs u,v --output y --mean 4,7", "--mean takes a number")]
    [InlineData("validate m.json t.csv --reference-every 1.5", "--reference-every takes a whole number, not '1.5'")]
    [InlineData("flow profile m.json t.csv --out section.png", "give 'section.png' the extension .svg")]
    public async Task Bad_usage_is_named(string line, string expected) => Assert.Contains(expected, await ToolRun.Refuses(line.Split(' ')));

    [Fact]
    public void A_name_cannot_move_the_cursor() => Assert.Equal("a?[2J?b", "a\e[2J\nb".Printable());
}
