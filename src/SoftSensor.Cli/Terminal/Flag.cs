using System.CommandLine;

namespace SoftSensor.Cli.Terminal;

/// <summary>Declares an option.</summary>
internal static class Flag
{
    public static Option<T> Of<T>(string name, string description, string? helpName = null) =>
        new(name) { Description = description, HelpName = helpName };

    public static Option<T> Default<T>(this Option<T> option, T value)
    {
        option.DefaultValueFactory = _ => value;
        return option;
    }
}
