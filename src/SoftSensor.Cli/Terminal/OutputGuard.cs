using System.CommandLine;
using System.Diagnostics.CodeAnalysis;
using SoftSensor.Storage;

namespace SoftSensor.Cli.Terminal;

/// <summary>A command's <c>--force</c>, and the checks that keep its results from destroying the user's files.</summary>
internal sealed class OutputGuard
{
    public OutputGuard(Command command) => command.Add(Force);

    public Option<bool> Force { get; } = new("--force") { Description = "Overwrite an existing file even if it is another kind of file." };

    /// <summary>Refuses, before any work is done, a result that would replace an input, another result or a file of another kind.</summary>
    public void Check(ParseResult parsed, IEnumerable<string?> inputs, params (string? Path, FileKind Kind)[] outputs)
    {
        RequireSeparate(inputs, outputs.Select(output => output.Path));
        foreach ((string? path, FileKind kind) in outputs)
        {
            if (IsFile(path) && !parsed.GetValue(Force) && !kind.MayReplace(path))
            {
                throw new InvalidInputException(
                    $"'{path}' exists and is not {kind.Name}, so it would be lost. Give another name, or {Force.Name} to replace it.");
            }
        }
    }

    /// <summary>Nothing overrides this, since a result that replaces its own input could not be made again.</summary>
    public static void RequireSeparate(IEnumerable<string?> inputs, IEnumerable<string?> outputs)
    {
        var seen = new HashSet<string>(
            inputs.Where(IsFile).Select(AtomicFile.Target!),
            OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase);
        if (outputs.FirstOrDefault(path => IsFile(path) && !seen.Add(AtomicFile.Target(path))) is { } repeated)
        {
            throw new InvalidInputException($"'{repeated}' is named twice, so it would be overwritten. Give the result another name.");
        }
    }

    private static bool IsFile([NotNullWhen(true)] string? path) => path is not (null or "" or "-");
}
