using System.CommandLine;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using SoftSensor.Cli.Tests.Architecture;

namespace SoftSensor.Cli.Tests.Terminal;

[Trait("Category", "Slow")]
public partial class OptionNameTests
{
    /// <summary>Only a program can set this option against another, so the tool never prints it.</summary>
    private static readonly string[] NotTheTools = ["--kriging"];

    [Fact]
    public void Every_option_that_a_text_in_the_source_names_exists()
    {
        string[] named =
        [
            .. SourceProject.FilesUnder(SourceProject.SourceRoot)
                .SelectMany(file => CSharpSyntaxTree.ParseText(File.ReadAllText(Path.Combine(SourceProject.SourceRoot, file)))
                    .GetRoot().DescendantTokens())
                .Where(token => token.IsKind(SyntaxKind.StringLiteralToken) || token.IsKind(SyntaxKind.InterpolatedStringTextToken))
                .SelectMany(token => Flag().Matches(FlagNames.Rewrite(token.ValueText)).Select(flag => flag.Value)),
        ];

        Assert.Contains("--header-row", named);
        Assert.Equal("", string.Join(' ', named.Except(Options(CommandList.Create())).Except(NotTheTools)));
    }

    [Fact]
    public async Task A_wrong_fix_is_named_by_its_flag()
    {
        using var folder = new TempFolder();
        string error = await ToolRun.Refuses(
            "fit", Shipped.EnginePoints, "--inputs", "speed,egr", "--outputs", "NOx", "--method", "gp",
            "--fix", "colour=1", "--out", folder.File("m.json"));

        Assert.Matches(@"--fix\b", error);
    }

    private static IEnumerable<string> Options(Command command) =>
        command.Options.SelectMany(option => option.Aliases.Append(option.Name)).Concat(command.Subcommands.SelectMany(Options));

    [GeneratedRegex(@"(?<![\w(-])--[a-z]+(-[a-z]+)*(?![\w:])")]
    private static partial Regex Flag();
}
