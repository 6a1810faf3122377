using System.Text.RegularExpressions;
using SoftSensor.Flow;
using SoftSensor.Formulas;
using SoftSensor.Memory;
using SoftSensor.Regression;

namespace SoftSensor.Calibration.Export;

/// <summary>A model as one C99 file and its header.</summary>
internal sealed partial class CExport
{
    /// <summary>What both files start with, by which the tool knows that it may replace them.</summary>
    public const string Mark = "Exported by SoftSensor from the model";

    private const int BytesInKilobyte = 1024;

    /// <summary>A header of one of these names would hide the compiler's own.</summary>
    private static readonly string[] TakenNames =
    [
        "assert", "ctype", "endian", "errno", "features", "float", "inttypes", "limits", "math", "signal", "stdarg", "stdbool", "stddef",
        "stdint", "stdio", "stdlib", "string", "strings", "time", "unistd", "wchar",
    ];

    /// <exception cref="InvalidInputException">The name will not do in C.</exception>
    public CExport(SensorModel model, string name, bool isSingle = false)
    {
        if (!IsName(name))
        {
            throw new InvalidInputException(
                $"'{name}' cannot be used as a name in C. Give a letter and then up to 23 letters, digits and underscores, " +
                $"and not the name of a standard header. '{NameFrom(name)}' would work.");
        }

        (Model, Name, IsSingle) = (model, name, isSingle);
        var c = new CSource(name, isSingle) { StackBytes = 1024 + (8 * model.Inputs.Count) + (32 * model.Outputs.Count) };
        c.Define("FITTED_INPUT_COUNT", model.Fitted.Inputs.Count);
        c.Define("FITTED_OUTPUT_COUNT", model.Fitted.Outputs.Count);
        c.Include("basics", codeBytes: 6500);
        WriteEstimates(c, model);
        DeclareState(c, model);
        c.LeftOut.AddRange(Cautions);
        (FlashBytes, StateBytes, StackBytes) = (c.FlashBytes, c.State.Bytes, c.StackBytes);
        Header = CHeader.Of(c, model, $"On a Cortex-M4 it needs {Needs}.");
        Source = $$"""
            /* {{CHeader.Title(c, model)}} */
            #include "{{name}}.h"

            #include <math.h>
            #include <stddef.h>
            #include <string.h>

            /* The long loops work in this type. REAL(exp) is its exp, and REAL(0.5) a number of it. */
            typedef {{c.Real}} real;
            #define REAL(word) word{{(isSingle ? "##f" : "")}}

            {{c}}
            {{Names("input", model.Inputs)}}
            {{Names("output", model.Outputs)}}

            {{c.Named(CSource.Part("update.c"))}}
            """;

        string Names(string kind, IReadOnlyList<Quantity> quantities) =>
            $"const char *const {name}_{kind}_names[{quantities.Count}] = {{" +
            $"{string.Join(',', quantities.Select(quantity => "\n    " + CText.Quoted(quantity.Name)))}\n}};";
    }

    public SensorModel Model { get; }

    public string Name { get; }

    public bool IsSingle { get; }

    public string Header { get; }

    public string Source { get; }

    /// <summary>The source and the header, by their files' names.</summary>
    public IReadOnlyDictionary<string, string> Files =>
        new OrderedDictionary<string, string> { [$"{Name}.c"] = Source, [$"{Name}.h"] = Header };

    /// <summary>The constants, and about what the code and its mathematics take on a Cortex-M4.</summary>
    public long FlashBytes { get; }

    public long StateBytes { get; }

    /// <summary>A bound for a Cortex-M4.</summary>
    public int StackBytes { get; }

    /// <summary>What the caller must do for this model, which <c>predict</c> does itself.</summary>
    public IEnumerable<string> Cautions =>
    [
        .. Model.ConditionColumns.Select(column =>
            $"The model holds only where {ConditionsOn(column)}, and '{column.Name}' is not one of its inputs. Set it in the state's " +
            "conditions, or every reading is uncertain. An FMU takes it as a further input."),
        .. Model.Inputs.Where(input => Model.Delays.GetValueOrDefault(input.Name) != 0).Select(input =>
            $"'{input.Name}' was logged {Figures.Round(Model.Delays[input.Name])} s late, and the fit removed that delay. The exported " +
            "code does not. If it still arrives late, delay the other inputs by as much, or the estimates will be wrong with no flag."),
    ];

    public string Needs =>
        $"about {Size(FlashBytes)} of flash, {Size(StateBytes)} of RAM for each asset's state, and up to {Size(StackBytes)} of stack";

    /// <summary>A name that C takes, made from any text such as a file's name.</summary>
    public static string NameFrom(string text) => CText.Word(text) is var word && IsName(word) ? word : CText.Word($"model {word}");

    public string ConditionsOn(Quantity column) =>
        string.Join(" and ", Model.Conditions.Where(one => one.Column.Equals(column.Name, StringComparison.OrdinalIgnoreCase)));

    private static bool IsName(string name) => Identifier().IsMatch(name) && !TakenNames.Contains(name, StringComparer.OrdinalIgnoreCase);

    private static string Size(long bytes) => bytes < BytesInKilobyte
        ? $"{bytes} bytes"
        : $"{Figures.Fixed((double)bytes / BytesInKilobyte, bytes < 10 * BytesInKilobyte ? 1 : 0)} KiB";

    private static void WriteEstimates(CSource c, SensorModel model)
    {
        string[] fitted = model.Fitted switch
        {
            RegressionModel steady => SteadyWriter.Write(c, steady),
            MemoryModel memory => MemoryWriter.Write(c, memory),
            FlowModel meter => MeterWriter.Write(c, meter),
            _ => throw new NotSupportedException($"A {model.Kind} model has no C."),
        };
        (string[] before, string[] after) = FormulaSet.Of(model) is { } formulas
            ? new FormulaWriter(c, model, formulas).Write()
            : (["const double *reading = values;"], []);
        string[] statements = [.. before, .. WriteConditions(c, model.Fitted), .. fitted, .. after];
        c.Code($$"""
            /* values are the inputs, and then any conditions. */
            static void estimate_all(name_state *state, double seconds, const double *values, estimate *results, verdict *found)
            {
                {{string.Join("\n    ", statements)}}
            }
            """);
    }

    private static string[] WriteConditions(CSource c, SensorModel fitted)
    {
        (int Place, Band Band)[] bands = [.. fitted.ConditionCheck.Bands];
        if (bands is [])
        {
            return [];
        }

        c.Include("conditions", codeBytes: 200);
        c.Heading($"The conditions {string.Join(", ", fitted.Conditions)}");
        string all = c.Structs("condition", "all_conditions", bands.Select(one => new (string, object)[]
        {
            ("place", one.Place), ("is_inside", one.Band.IsInside), ("low", one.Band.Low), ("high", one.Band.High),
        }));
        return [$"check_conditions({all}, {bands.Length}, reading, found);"];
    }

    private static void DeclareState(CSource c, SensorModel model)
    {
        if (model.ConditionColumns is not [])
        {
            c.State.Add(
                "double", "conditions", "For the caller to set after a reset. Any other text is -1", model.ConditionColumns.Count);
        }

        c.State.Add("uint32_t", "flags", "Why the last reading was not good");
        c.State.Add("uint8_t", "qualities", "Each output's own quality for the last reading", model.Outputs.Count);
        c.State.Add(c.Real, "scratch", "Working space, which would burden the stack", c.Scratch);
    }

    [GeneratedRegex(@"\A[A-Za-z][A-Za-z0-9_]{0,23}\z")]
    private static partial Regex Identifier();
}
