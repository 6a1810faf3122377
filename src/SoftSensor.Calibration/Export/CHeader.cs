using System.Text.RegularExpressions;

namespace SoftSensor.Calibration.Export;

/// <summary>The header of exported C, which is also all the manual that its user may have.</summary>
internal static partial class CHeader
{
    public static string Of(CSource c, SensorModel model, string needs)
    {
        string[] leftOut =
        [
            .. c.LeftOut,
            "An input's own quality, unit, age and freezing cannot be seen from its value. Give NAN for one that has failed.",
        ];
        string past = c.Past.IsEmpty ? "" : $"typedef struct {{\n{string.Join('\n', c.Past.Lines)}\n}} {c.Name}_past;\n\n";
        string[] about =
        [
            Title(c, model), needs,
            "It uses no heap, and changes nothing but the state, so each asset's state may belong to a task of its own. " +
            "It has no references, totals, periods or limits, and replaces no input by an estimate.",
            "These checks are left out:",
        ];
        return $$"""
            /* {{string.Join("\n\n   ", about.Select(text => Wrapped(text, "   ")))}}
            {{string.Join('\n', leftOut.Select(text => "   - " + Wrapped(text, "     ")))}} */
            {{c.Named("#ifndef NAME_H\n#define NAME_H")}}

            #include <stdint.h>

            #ifdef __cplusplus
            extern "C" {
            #endif

            {{Places(c, "INPUT", "the inputs", model.Inputs)}}

            {{Places(c, "OUTPUT", "the outputs", model.Outputs)}}

            {{Places(c, "CONDITION", "the state's conditions", model.ConditionColumns)}}

            {{past}}/* All that one asset keeps. Read its qualities and flags, and set any conditions. The rest is not for the caller. */
            typedef struct {
            {{string.Join('\n', c.State.Lines)}}
            } {{c.Name}}_state;

            {{c.Named(CSource.Part("header.h"))}}
            #ifdef __cplusplus
            }
            #endif

            #endif

            """;
    }

    public static string Title(CSource c, SensorModel model) =>
        $"{CExport.Mark} {model.ShortFingerprint}, in {(c.IsSingle ? "singles" : "doubles")}. Export it again rather than edit it.";

    // The places are numbered as well as named, so that no two names, and none of ours, can ever be the same.
    private static string Places(CSource c, string kind, string list, IReadOnlyList<Quantity> quantities)
    {
        string prefix = c.Named($"NAME_{kind}");
        string[] words = [.. quantities.Select(quantity => CText.Word(quantity.Name).ToUpperInvariant())];
        IEnumerable<string> lines = quantities.Select((quantity, place) =>
        {
            bool isClear = words[place] is [>= 'A', ..] && words.Count(word => word == words[place]) == 1;
            string levels = string.Concat(quantity.Levels?.Select((level, number) => $", {number} = {level}") ?? []);
            string word = isClear ? words[place] : $"{place}_{words[place]}".TrimEnd('_');
            return $"#define {prefix}_AT_{word} {place} /* {CText.Remark(quantity.Label() + levels)} */\n";
        });
        return (quantities is [] ? "" : $"/* Places among {list}. */\n") + $"{string.Concat(lines)}#define {prefix}S {quantities.Count}";
    }

    private static string Wrapped(string text, string indent) =>
        string.Join("\n" + indent, Line().Matches(CText.Remark(text)).Select(line => line.Value.TrimEnd()));

    [GeneratedRegex(@"\S.{0,114}(\s|$)|\S+")]
    private static partial Regex Line();
}
