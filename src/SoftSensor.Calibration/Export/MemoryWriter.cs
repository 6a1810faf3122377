using SoftSensor.Memory;
using SoftSensor.Memory.Lags;

namespace SoftSensor.Calibration.Export;

/// <summary>Writes a <see cref="MemoryModel"/> as the constants and the state of <c>memory.c</c>.</summary>
internal static class MemoryWriter
{
    /// <summary>Gives the statements that estimate a reading.</summary>
    public static string[] Write(CSource c, MemoryModel model)
    {
        string present = SteadyWriter.WriteModel(c, model.Present);
        c.Define("LAG_COUNT", model.Chain.Count);
        c.Define("MEMBERS", model.Parts.Length);
        ClockWriter.Write(c);
        c.Include("lags", codeBytes: 300);
        c.Include("blend", codeBytes: 2000);
        c.Include("gate", codeBytes: 700);
        c.Include("memory", codeBytes: 2500);
        DeclareState(c, model);

        List<string> calls = [];
        (string, object)[][] outputs = [.. model.Responses.Select((_, index) => Output(c, model, index, calls))];
        c.Code($$"""
            static void ask_members(name_past *past, move moved, opinion *opinions)
            {
                {{string.Join("\n    ", calls.Select((call, index) => $"opinions[{index}] = {call};"))}}
                (void)past, (void)moved, (void)opinions;
            }
            """);

        c.Heading("The memory");
        (double Least, double Most)[] bounds = [.. model.Present.Columns.Select(MemoryEstimator.BoundsOf)];
        string uses = c.Structs("input_use", "input_uses", (model.Uses ?? []).Zip(model.TypicalReading(), (use, typical) =>
            new (string, object)[]
            {
                ("effects", c.Array("double", "input_effects", use.Effects)),
                ("blank_steps", use.BlankSteps), ("blank_change", use.BlankChange), ("typical", typical),
            }));
        string deadTimes = c.Structs("dead_time", "member_dead_times", model.Parts.Select(part => new (string, object)[]
        {
            ("stages", part.Delay.Lengths.Length), ("rates", Rates(c, "dead_time_rates", part.Delay)),
        }));
        string address = c.Struct(
            "memory_model", "memory",
            ("present", present), ("step_seconds", model.StepSeconds), ("forget_steps", MemoryEstimator.ForgetSteps(model)),
            ("stages", model.Chain.Lengths.Length), ("rates", Rates(c, "lag_rates", model.Chain)),
            ("least", c.Array("double", "least_coordinates", bounds.Select(bound => bound.Least))),
            ("most", c.Array("double", "most_coordinates", bounds.Select(bound => bound.Most))),
            ("budgets", c.Array("double", "doubt_budgets", model.Responses.Select(InputGate.BudgetOf))),
            ("uses", uses), ("dead_times", deadTimes), ("outputs", c.Structs("memory_output", "memory_outputs", outputs)));
        return [$"estimate_memory({address}, state, seconds, reading, results, found);"];
    }

    private static void DeclareState(CSource c, MemoryModel model)
    {
        (int inputs, int outputs, CRecord past) = (model.Inputs.Count, model.Outputs.Count, c.Past);
        past.Add("float", "lags", "The inputs through their lags, and a 1", model.Chain.Count + 1);
        past.Add("float", "delayed", "The members' estimates on their way through dead times", model.Parts.Sum(part => part.Delay.Count));
        past.Add("double", "members", "The members' own states", model.Parts.Sum(part => part.Member.StateCount));
        past.Add("double", "recent", "Each output's recent mean, and its distance from that", 2 * outputs);
        past.Add("double", "held", "Each input's last usable value", inputs);
        past.Add("double", "held_ages", "The steps since then", inputs);
        past.Add("uint32_t", "lasting", "The flags that still matter: each input's, and the clock's", inputs + 1);
        past.Add("double", "lasting_lengths", "The steps for which they were raised", inputs + 1);
        past.Add("double", "lasting_ages", "The steps since then", inputs + 1);
        past.Add("double", "pending, since_start", "The steps since the last usable reading, and since the first");
        past.Add("double", "gap, since_gap", "The gap that still matters most");
        past.Add("int", "has_started", "Whether there has been a usable reading");
        c.State.Add(c.Named("name_past"), "past", "What the readings so far have left", past);
        c.State.Add(c.Named("name_past"), "spare", "The same for a reading that stands alone, or is older than the last", past);
        c.State.Add("int", "was_repeat", "Whether the last reading had the time of the one before");
        c.StackBytes += 1024 + ((24 + outputs) * inputs) + (12 * model.Present.Columns.Count) + (16 * (model.Parts.Length + outputs));
        c.LeftOut.Add("A coarse or stopped clock is not mended. A reading with the time of the last is uncertain.");
    }

    private static (string, object)[] Output(CSource c, MemoryModel model, int index, List<string> calls)
    {
        (MemoryOutput output, string name, int first) = (model.Responses[index], $"y{index}", calls.Count);
        c.Heading($"Output {index}, {model.Outputs[index].Label()}, from the inputs' past");
        foreach (Part part in output.Blend.Parts)
        {
            int stateAt = model.Parts.Take(calls.Count).Sum(earlier => earlier.Member.StateCount);
            calls.Add(MemberWriter.Write(c, $"{name}_{part.Member.Kind}", part.Member, stateAt));
        }

        (WarmUp warmUp, OutputRange range, StateDomain? domain) = (output.WarmUp, output.Blend.Range, output.Domain);
        IEnumerable<double> fades = Enumerable.Range(0, warmUp.Deviations.Length + 1).Select(power => warmUp.StepsToFade(1L << power));
        double[] errorWeights = [.. output.Error.Weights, .. new double[ErrorModel.TermCount - output.Error.Weights.Length]];
        c.Scratch = domain?.Taps.Length ?? 0;
        return
        [
            ("first_member", first), ("member_count", output.Blend.Parts.Length),
            ("shares", c.Array("double", $"{name}_shares", output.Blend.Parts.Select(part => part.Share))),
            ("present_share", output.Blend.PresentShare), ("centre", output.Scaling.Centre), ("scale", output.Scaling.Scale),
            ("zero", model.IsNonNegative(index) ? 0 : double.NegativeInfinity),
            ("least", range.Least), ("greatest", range.Greatest), ("bottom", range.Floor), ("top", range.Ceiling),
            ("pivot", output.Error.Pivot), ("error_weights", c.Array("double", $"{name}_error_weights", errorWeights)),
            ("warming", c.Struct(
                "warm_up", $"{name}_warm_up",
                ("count", warmUp.Deviations.Length), ("deviations", c.Array("double", $"{name}_warm_up_costs", warmUp.Deviations)),
                ("fades", c.Array("double", $"{name}_fades", fades)), ("tolerated", warmUp.Tolerated), ("lasting", warmUp.Lasting))),
            ("taps", c.Array("int", $"{name}_taps", (domain?.Taps ?? []).Select(tap => (double)tap))),
            ("histories", domain is null
                ? CSource.Null
                : SteadyWriter.WriteRegion(c, $"{name}_histories", domain.Whitening, domain.Anchors, domain.Radius)),
        ];
    }

    private static string Rates(CSource c, string name, LagChain chain) =>
        c.Array("float", name, chain.Lengths.Select(length => 1 / length));
}
