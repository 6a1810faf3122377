using System.CommandLine;
using System.Globalization;
using SoftSensor.Storage;

namespace SoftSensor.Cli.Terminal;

/// <summary>The options and arguments that several commands share, so that they read the same everywhere.</summary>
internal static class CommonOptions
{
    /// <summary>A list of names separated by commas, as <see cref="NameList"/> reads it. The option may also be repeated.</summary>
    public static Option<string[]> Names(string name, string description, bool required = true) => new(name)
    {
        Description = description,
        HelpName = "a,b",
        Required = required,
        Arity = ArgumentArity.OneOrMore,
        CustomParser = result =>
        {
            string[] names =
                [.. result.Tokens.SelectMany(token => NameList.Split(token.Value, name => TableArgument.HasColumn(result, name)))];
            if (names.Length == 0)
            {
                result.AddError($"{name} needs at least one name.");
            }

            return names;
        },
    };

    public static Option<string[]> Define(string use, bool required = false) => new("--define")
    {
        Description = $"{use} A formula may use numbers, names, + - * / ^ and sqrt, exp, ln, abs, min, max, sin and cos. Repeat for more.",
        HelpName = "\"NAME [UNIT] = FORMULA\"",
        Required = required,
    };

    public static Argument<string> Model() => new("MODEL") { Description = "A model file from 'fit' or 'flow build'." };

    public static Option<bool> Json() => new("--json") { Description = "Print one JSON document instead of text." };

    public static Option<string> Report() =>
        new("--report") { Description = "Also write a report, as one HTML file that opens in any browser.", HelpName = "FILE.html" };

    public static Option<string> Out(string description, bool required = true) =>
        new("--out") { Description = description, HelpName = "FILE", Required = required };

    /// <summary>Refuses, as bad usage, anything but a number in the range. Left to itself, the parser would read 0,2 as 2.</summary>
    public static Option<T> Within<T>(this Option<T> option, double min, double max)
    {
        bool whole = typeof(T) == typeof(int) || typeof(T) == typeof(int?);
        option.Validators.Add(result =>
        {
            if (result.Tokens is not [.., var token])
            {
                return;
            }

            if (!double.TryParse(
                token.Value, whole ? NumberStyles.Integer : NumberStyles.Float, CultureInfo.InvariantCulture, out double value))
            {
                result.AddError(
                    $"{option.Name} takes {(whole ? "a whole number" : "a number, with a point for decimals")}, not '{token.Value}'.");
            }
            else if (!(value >= min && value <= max))
            {
                result.AddError(FormattableString.Invariant($"{option.Name} must be from {min} to {max}, not {token.Value}."));
            }
        });
        return option;
    }

    /// <summary>Refuses a picture's name that promises another format, which no viewer would then open.</summary>
    public static Option<string> SvgOnly(this Option<string> option)
    {
        option.HelpName = "FILE.svg";
        option.Validators.Add(result =>
        {
            if (result.Tokens is [.., var token] && !token.Value.EndsWith(".svg", StringComparison.OrdinalIgnoreCase))
            {
                result.AddError($"{option.Name} writes SVG, so give '{token.Value}' the extension .svg.");
            }
        });
        return option;
    }
}
