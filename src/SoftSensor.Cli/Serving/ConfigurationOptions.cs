using System.CommandLine;
using SoftSensor.Cli.Terminal;
using SoftSensor.Mqtt;

namespace SoftSensor.Cli.Serving;

/// <summary>A command's <c>--config</c>, and the <c>--Section:Key value</c> arguments that override the file.</summary>
internal sealed class ConfigurationOptions
{
    private readonly Command command;
    private readonly Option<string> file;

    public ConfigurationOptions(Command command, bool required)
    {
        this.command = command;
        file = new("--config")
        {
            Description = "Read the service's settings from this file. To override a setting, add an argument such as --Mqtt:Host NAME, "
                + "or set an environment variable such as SOFTSENSOR_Mqtt__Host.",
            HelpName = "FILE",
            Required = required,
        };
        command.Add(file);
        command.TreatUnmatchedTokensAsErrors = false;
    }

    public string? Path(ParseResult parsed) => parsed.GetValue(file);

    public ServiceConfiguration Load(ParseResult parsed)
    {
        var configuration = ServiceConfiguration.Load(parsed.GetRequiredValue(file), Overrides(parsed));
        parsed.Warn(configuration.Warnings);
        return configuration;
    }

    public List<KeyValuePair<string, string?>> Overrides(ParseResult parsed)
    {
        List<KeyValuePair<string, string?>> overrides = [];
        for (var tokens = new Queue<string>(parsed.UnmatchedTokens); tokens.TryDequeue(out string? token);)
        {
            string[] parts = token.Split('=', 2);
            string name = parts[0];
            bool isSetting = name.Contains(':') || name.Equals("--StateDirectory", StringComparison.OrdinalIgnoreCase);
            if (!name.StartsWith("--", StringComparison.Ordinal) || !isSetting)
            {
                string hint = Spelling.Hint(name, command.Options.Select(option => option.Name));
                throw new InvalidInputException(
                    $"'{name}' is not an option here.{hint} A setting is given by its full name, as in --Mqtt:Port 1883.");
            }

            string value = parts.Length == 2 ? parts[1]
                : tokens.TryDequeue(out string? next) && !next.StartsWith("--", StringComparison.Ordinal) ? next
                : throw new InvalidInputException($"{name} needs a value.");
            overrides.Add(new(name[2..], value));
        }

        return overrides;
    }
}
