using System.CommandLine;
using System.CommandLine.Parsing;
using SoftSensor.Cli.Terminal;
using SoftSensor.Kriging;

namespace SoftSensor.Cli;

/// <summary>Runs one command line, and turns its outcome into a message and an exit status.</summary>
internal static class Tool
{
    public static async Task<int> RunAsync(string[] args, TextWriter output, TextWriter error, CancellationToken cancellation = default)
    {
        RootCommand root = CommandList.Create();
        Examples.ShowInHelp(root);
        ParseResult parsed = root.Parse(WithHelpAsFlag(args), new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count > 0)
        {
            return RefuseUsage(parsed, error);
        }

        try
        {
            var invocation = new InvocationConfiguration
            {
                Output = output,
                Error = error,
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = TimeSpan.FromSeconds(30),
            };
            int status = await parsed.InvokeAsync(invocation, cancellation);
            await output.FlushAsync(CancellationToken.None);
            return status;
        }
        catch (Exception failure)
        {
            return Report(failure is AggregateException many ? many.Flatten().InnerExceptions[0] : failure, error);
        }
    }

    private static string[] WithHelpAsFlag(string[] args) => args switch
    {
        [] => ["--help"],
        ["help", .. string[] command] => [.. command, "--help"],
        _ => args,
    };

    private static int RefuseUsage(ParseResult parsed, TextWriter error)
    {
        Command command = parsed.CommandResult.Command;
        string[] known = [.. command.Subcommands.Select(known => known.Name), .. command.Options.Select(known => known.Name)];
        IEnumerable<string> problems = parsed.UnmatchedTokens is [string unknown, ..] && command.TreatUnmatchedTokensAsErrors
            ? [$"'{unknown}' is not a command, option or argument here.{Spelling.Hint(unknown, known)}"]
            : parsed.Errors.Select(Describe);
        foreach (string problem in problems)
        {
            error.WriteLine($"error: {problem.Printable()}");
        }

        string path = "--help";
        for (var result = parsed.CommandResult; result.Parent is CommandResult parent; result = parent)
        {
            path = $"{result.Command.Name} {path}";
        }

        error.WriteLine($"Run 'softsensor {path}' for usage.");
        return ExitStatus.BadInput;
    }

    private static string Describe(ParseError problem) =>
        problem.SymbolResult is ArgumentResult { Parent: CommandResult, Tokens: [] } missing
        ? $"{missing.Argument.Name} is missing. {missing.Argument.Description}"
        : problem.Message.ReplaceLineEndings("").Replace('\t', ' ');

    private static int Report(Exception failure, TextWriter error)
    {
        string message = FlagNames.Rewrite(failure.Message).Printable(keepLines: true);
        error.WriteLine(failure is OperationCanceledException ? "Stopped." : $"error: {message}");
        if (Environment.GetEnvironmentVariable("SOFTSENSORTRACE") is not null)
        {
            error.WriteLine(failure);
        }

        return failure is InvalidInputException or KrigingException ? ExitStatus.BadInput : ExitStatus.Failure;
    }
}
