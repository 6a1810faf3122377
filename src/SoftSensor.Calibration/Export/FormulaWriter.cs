using SoftSensor.Flow;
using SoftSensor.Formulas;

namespace SoftSensor.Calibration.Export;

/// <summary>Writes a model's formulas as the constants of <c>formulas.c</c>, and the statements round its fitted model.</summary>
internal sealed class FormulaWriter(CSource c, SensorModel model, FormulaSet formulas)
{
    private readonly Formula[] ofReading = formulas.CompileReading(), ofOutputs = formulas.CompileOutputs();
    private readonly int firstOutput = model.Inputs.Count + model.ConditionColumns.Count, fittedOutputs = model.Fitted.Outputs.Count;
    private readonly List<string> after = [];

    /// <summary>Gives the statements that turn the values into the fitted model's reading, and those that follow its estimates.</summary>
    public (string[] Before, string[] After) Write()
    {
        Formula[] all = [.. ofReading.Where(formula => !formula.IsCopy), .. ofOutputs];
        int depth = all.Select(Depth).DefaultIfEmpty(1).Max(), places = firstOutput + fittedOutputs;
        string[] before = [$"double reading[{ofReading.Length}];", .. all is [] ? [] : Places(places, depth), .. ofReading.Select(Input)];
        foreach ((int input, double least, double most) in formulas.SourceRanges())
        {
            after.Add($"if (values[{input}] < {CText.Number(least)} || values[{input}] > {CText.Number(most)}) {{");
            after.AddRange(Enumerable.Range(0, model.Outputs.Count).Where(output => Uses(output, input))
                .Select(output => $"    flag_output(found, {output}, NAME_OUT_OF_RANGE, NAME_UNCERTAIN);"));
            after.Add("}");
        }

        if (ofOutputs is not [])
        {
            after.Add($"memcpy(places + {firstOutput}, results, sizeof(estimate) * FITTED_OUTPUT_COUNT);");
        }

        foreach ((int index, Formula formula) in ofOutputs.Index())
        {
            int output = fittedOutputs + index;
            string address = Declare($"y{output}", model.Outputs[output], formula);
            after.Add($"results[{output}] = apply_formula({address}, places);");
            after.AddRange(formula.Places.Where(place => place >= firstOutput)
                .Select(place => $"flag_output(found, {output}, 0, found->own[{place - firstOutput}]);"));
            after.Add($"if (found->common != NAME_BAD && isnan(results[{output}].value)) {{");
            after.AddRange([$"    flag_output(found, {output}, why_undefined({address}, places), NAME_BAD);", "}"]);
        }

        return (before, [.. after]);
    }

    private static int Depth(Formula formula) => formula.Steps.Aggregate((Now: 0, Most: 0), (depth, step) =>
    {
        int now = depth.Now + (step.Operation < Operation.Negate ? 1 : step.Operation < Operation.Add ? 0 : -1);
        return (now, Math.Max(depth.Most, now));
    }).Most;

    private string[] Places(int count, int depth)
    {
        c.Define("FORMULA_DEPTH", depth);

        // Kriging has brought some of the mathematics library already.
        c.Include("formulas", codeBytes: model is FlowModel ? 18000 : 11000);
        c.StackBytes += 1536 + (24 * (count + depth)) + (8 * ofReading.Length);
        return
        [
            $"estimate places[{count}];",
            $"for (int at = 0; at < {firstOutput}; at++) {{",
            "    double value = isfinite(values[at]) ? values[at] : NOT_A_NUMBER;",
            "    places[at] = between(value, value, value);",
            "}",
        ];
    }

    private string Input(Formula formula, int input)
    {
        if (formula.IsCopy)
        {
            return $"reading[{input}] = values[{formula.Places[0]}];";
        }

        string address = Declare($"x{input}", model.Fitted.Inputs[input], formula);
        after.Add($"if (isnan(reading[{input}]) && (found->flags & NAME_INPUT_MISSING)) {{");
        after.AddRange([$"    found->flags |= why_undefined({address}, places);", "}"]);
        return $"reading[{input}] = apply_formula({address}, places).value;";
    }

    private bool Uses(int output, int input) => output < fittedOutputs
        ? ofReading.Any(formula => formula.Places.Contains(input))
        : ofOutputs[output - fittedOutputs].Places.Any(place => place == input || (place >= firstOutput && Uses(0, input)));

    private string Declare(string name, Quantity defined, Formula formula)
    {
        c.Heading(formulas.All.First(one => one.Defines(defined.Name)).Text);
        double[] repeated = [.. formula.RepeatedPlaces];
        string steps = c.Structs("formula_step", $"{name}_steps", formula.Steps.Select(step => new (string, object)[]
        {
            // One of the covariances is called POWER already.
            ("does", step.Operation == Operation.Power ? "RAISE" : CText.Constant(step.Operation.ToString())),
            ("place", step.Operation == Operation.Name ? formula.PlaceOf(step) : 0), ("number", step.Number),
        }));
        return c.Struct(
            "formula", $"{name}_formula",
            ("step_count", formula.Steps.Count), ("repeated_count", repeated.Length), ("steps", steps),
            ("repeated", c.Array("int", $"{name}_repeated", repeated)));
    }
}
