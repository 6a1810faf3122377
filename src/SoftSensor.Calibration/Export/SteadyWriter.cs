using SoftSensor.Inputs;
using SoftSensor.Kriging;
using SoftSensor.Regression;

namespace SoftSensor.Calibration.Export;

/// <summary>Writes a <see cref="RegressionModel"/> as the constants of <c>inputs.c</c> and <c>steady.c</c>.</summary>
internal static class SteadyWriter
{
    /// <summary>Gives the statements that estimate a reading.</summary>
    public static string[] Write(CSource c, RegressionModel model) =>
    [
        "steady_result result;",
        $"flag_steady(&result, evaluate_steady({WriteModel(c, model)}, reading, &result, results, state->scratch), found);",
        "(void)seconds;",
    ];

    public static string WriteModel(CSource c, RegressionModel model)
    {
        int dimension = Math.Max(model.Columns.Count, model.Compiled.Max(output => output.Dimension));
        c.Define("COORDINATES", model.Columns.Count);
        c.Define("MAX_DIMENSION", dimension);
        c.Include("kriging", codeBytes: 6000);
        c.Include("inputs", codeBytes: 1500);
        c.Include("steady", codeBytes: 3000);
        c.Scratch = dimension;
        c.StackBytes += (24 * dimension) + (24 * model.Inputs.Count) + (16 * model.Outputs.Count);

        c.Heading("The inputs");
        string checks = WriteChecks(c, model);
        string coordinates = c.Structs("coordinate", "input_coordinates", model.Columns.Select((column, at) => new (string, object)[]
        {
            ("input", model.Encoding.InputOf(at)), ("level", model.Encoding.LevelOf(at)),
            ("centre", column.Scaling.Centre), ("scale", column.Scaling.Scale),
        }));
        (string, object)[][] outputs = [.. model.Outputs.Select((quantity, index) =>
        {
            c.Heading($"Output {index}, {quantity.Label()}, from the present inputs");
            return Output(c, $"y{index}", model.Compiled[index].Stored);
        })];
        c.Heading("The steady model");
        return c.Struct(
            "steady_model", "steady",
            ("checks", checks), ("coordinates", coordinates), ("outputs", c.Structs("steady_output", "steady_outputs", outputs)));
    }

    public static string WriteRegion(CSource c, string name, double[] whitening, PointSet anchors, double radius) => c.Struct(
        "known_region", name,
        ("dimension", anchors.Dimension), ("anchor_count", anchors.Count), ("whitening", c.Array("real", $"{name}_whitening", whitening)),
        ("anchors", c.Array("float", $"{name}_anchors", [.. anchors.Coordinates])), ("radius", radius));

    private static string WriteChecks(CSource c, RegressionModel model)
    {
        InputRelations? relations = model.Relations?.Inputs.Any(input => double.IsFinite(input.Limit)) == true ? model.Relations : null;
        InputRelation[] related = relations?.Inputs ?? [];
        c.Scratch = related.Length * related.Length;
        return c.Struct(
            "input_checks", "all_checks",
            ("ranges", c.Structs("input_range", "input_ranges", model.Ranges().Zip(model.Inputs, (range, input) => new (string, object)[]
            {
                ("lower", range.Lower), ("upper", range.Upper), ("max_excess", range.MaxExcess), ("levels", input.Levels?.Count ?? 0),
            }))),
            ("relations", c.Structs("input_relation", "input_relations", related.Select(input => new (string, object)[]
            {
                ("centre", input.Centre), ("scale", input.Scale), ("limit", input.Limit),
            }))),
            ("precision", c.Array("real", "input_precision", related.SelectMany((_, row) => relations!.Precision.Row(row).ToArray()))));
    }

    private static (string, object)[] Output(CSource c, string name, OutputModel output)
    {
        KrigingSystem? system = output.Main is ({ } model, { } observations) ? new KrigingSystem(model, observations) : null;
        PointSet? block = system is null ? null : output.Block;
        SurfaceWriter? main = system is null
            ? null
            : new(c, $"{name}_main", Surface.Of(system) with { Coefficients = [.. system.CentredCoefficients] }, block);
        (EstimateCombiner combiner, Warp warp, Domain domain) = (output.Combiner, output.Combiner.Warp, output.Domain);
        string[] others = [.. output.Others.Select(other => new SurfaceWriter(c, $"{name}_other", other, block).WriteMean())];
        return
        [
            ("main", main?.WriteMean([.. system!.TrendCentre]) ?? CSource.Null),
            ("larger", output.MainSurface is { } larger ? new SurfaceWriter(c, $"{name}_larger", larger, block).WriteMean() : CSource.Null),
            ("others", c.List("surface *const", $"{name}_others", others, sizeof(int) * others.Length)), ("other_count", others.Length),
            ("factor", main?.WriteFactor(system!) ?? CSource.Null), ("prior_variance", main?.PriorVariance(domain.Lower.Length) ?? 0),
            ("noise", block is null ? system?.Model.Noise.Value ?? 0 : 0),
            ("variance_scale", output.VarianceScale), ("variance_limit", output.VarianceLimit),
            ("warped", c.Struct(
                "warp", $"{name}_warp",
                ("curvature", warp.Curvature), ("gain", warp.Gain),
                ("low_end", warp.Apply(warp.Low)), ("high_end", warp.Apply(warp.High)))),
            ("others_share", combiner.OthersShare), ("z", combiner.ZMultiplier), ("scatter", combiner.Scatter),
            ("centre", combiner.Scaling.Centre), ("scale", combiner.Scaling.Scale),
            ("least", combiner.IsNonNegative ? 0 : double.NegativeInfinity),
            ("lower", c.Array("double", $"{name}_lower", domain.Lower)), ("upper", c.Array("double", $"{name}_upper", domain.Upper)),
            ("region", WriteRegion(c, $"{name}_region", domain.Whitening, domain.Anchors, domain.Radius)),
        ];
    }
}
