using System.Globalization;
using System.Text.RegularExpressions;

namespace SoftSensor.Formulas;

/// <summary>Reads <c>NAME [UNIT] = FORMULA</c>, and points at the first mistake.</summary>
internal sealed partial class FormulaParser
{
    public const string Pi = "pi";

    private const int MaxLength = 1000, MaxDepth = 32, LengthQuoted = 80;

    private static readonly Dictionary<string, Operation> Functions = new(StringComparer.OrdinalIgnoreCase)
    {
        ["sqrt"] = Operation.Sqrt,
        ["exp"] = Operation.Exp,
        ["ln"] = Operation.Ln,
        ["abs"] = Operation.Abs,
        ["min"] = Operation.Min,
        ["max"] = Operation.Max,
        ["sin"] = Operation.Sin,
        ["cos"] = Operation.Cos,
        ["interval"] = Operation.Reach,
    };

    private readonly string text;
    private readonly List<Step> steps = [];
    private int at, depth;

    private FormulaParser(string text, int at) => (this.text, this.at) = (text, at);

    /// <exception cref="InvalidInputException">The text has a mistake, or passes a limit.</exception>
    public static Definition Parse(string text)
    {
        text = text.Trim();
        if (text.Length > MaxLength || Head().Match(text) is not { Success: true } head)
        {
            string problem = text.Length > MaxLength ? $"is longer than {MaxLength} characters. Define its parts first"
                : "is not a definition. Write NAME [UNIT] = FORMULA, where the unit may be left out";
            throw new InvalidInputException($"'{Shortened(text)}' {problem}.");
        }

        var parser = new FormulaParser(text, head.Length);
        parser.Sum();
        parser.Require(parser.Next() is null, parser.Next() switch
        {
            ')' => "this bracket was never opened",
            ',' => "numbers take a decimal point",
            _ => "expected one of + - * / ^. A name that holds a space or a sign goes in double quotes",
        });
        string? unit = head.Groups["unit"].Value.Trim() is { Length: > 0 } stated ? stated : null;
        return new Definition(new Quantity(Unquoted(head.Groups["name"].Value), unit), text, [.. parser.steps]);
    }

    private static string Unquoted(string name) =>
        name is ['"', .. var inner, '"'] ? inner.Replace("\"\"", "\"", StringComparison.Ordinal).Trim() : name;

    private static string Shortened(string part) => part.Length > LengthQuoted ? part[..LengthQuoted] + "..." : part;

    [GeneratedRegex("""^(?<name>"\s*([^"\s]|"")([^"]|"")*"|[^"=\[]+?)\s*(\[(?<unit>[^\]]*)\]\s*)?=""", RegexOptions.ExplicitCapture)]
    private static partial Regex Head();

    [GeneratedRegex("""\G("([^"]|"")+"|[\p{L}_][\w.]*)""", RegexOptions.ExplicitCapture)]
    private static partial Regex Name();

    [GeneratedRegex(@"\G([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?", RegexOptions.ExplicitCapture)]
    private static partial Regex Number();

    private char? Next()
    {
        at = text.Length - text.AsSpan(at).TrimStart().Length;
        return at < text.Length ? text[at] : null;
    }

    private bool Take(char sign)
    {
        bool isNext = Next() == sign;
        at += isNext ? 1 : 0;
        return isNext;
    }

    private void Require(bool holds, string complaint)
    {
        if (!holds)
        {
            string place = at < text.Length ? $"at character {at + 1}, '{Shortened(text[at..])}'" : "at its end";
            throw new InvalidInputException($"The formula '{Shortened(text)}' has a mistake {place}: {complaint}.");
        }
    }

    private void Sum() => Chain(Product, () => Take('+') ? Operation.Add : Take('-') ? Operation.Subtract : null);

    private void Product() => Chain(Signed, () => Take('*') ? Operation.Multiply : Take('/') ? Operation.Divide : null);

    private void Chain(Action readPart, Func<Operation?> readSign)
    {
        readPart();
        while (readSign() is { } operation)
        {
            readPart();
            steps.Add(new Step(operation));
        }
    }

    /// <summary>As in mathematics, -a^2 is -(a^2), and a^b^c is a^(b^c).</summary>
    private void Signed()
    {
        Require(++depth <= MaxDepth, $"it is nested more than {MaxDepth} deep. Define its parts first");
        if (Take('-'))
        {
            Signed();
            steps.Add(new Step(Operation.Negate));
        }
        else
        {
            Take('+');
            Operand();
            if (Take('^'))
            {
                Signed();
                steps.Add(new Step(Operation.Power));
            }
        }

        depth--;
    }

    private void Operand()
    {
        if (Take('('))
        {
            Sum();
            Require(Take(')'), "expected ')'");
        }
        else if (Number().Match(text, at) is { Success: true } digits)
        {
            double number = double.Parse(digits.ValueSpan, CultureInfo.InvariantCulture);
            Require(double.IsFinite(number), "the number is too large");
            at += digits.Length;
            steps.Add(new Step(Operation.Number, number));
        }
        else
        {
            string name = Name().Match(text, at).Value;
            Require(name.Length > 0, Next() == '"' ? "expected a name and a closing quote" : "expected a number, a name or '('");
            bool isCall = text.AsSpan(at + name.Length).TrimStart() is ['(', ..];
            Require(!isCall || Functions.ContainsKey(name), $"{name} is not one of the functions ({string.Join(", ", Functions.Keys)})");
            at += name.Length;
            if (Take('('))
            {
                Arguments(name, Functions[name]);
                return;
            }

            steps.Add(name == Pi ? new Step(Operation.Number, Math.PI, Pi) : new Step(Operation.Name, Name: Unquoted(name)));
        }
    }

    private void Arguments(string function, Operation operation)
    {
        Sum();
        if (operation < Operation.Add)
        {
            steps.Add(new Step(operation));
            Require(Take(')'), Next() == ',' ? $"{function} takes one value, and numbers take a decimal point" : "expected ')'");
            return;
        }

        Require(Take(','), $"{function} takes two or more values, separated by commas");
        Chain(Sum, () => Take(',') ? operation : null);
        steps.Add(new Step(operation));
        Require(Take(')'), "expected ')'");
    }
}
