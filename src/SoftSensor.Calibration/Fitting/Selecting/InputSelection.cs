using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Calibration.Fitting.Options;
using SoftSensor.Inputs;

namespace SoftSensor.Calibration.Fitting.Selecting;

/// <summary>Carries out <see cref="FitOptions.Select"/>.</summary>
internal static class InputSelection
{
    /// <summary>The most candidates. A text input counts once for each of its indicators, as in a model.</summary>
    public const int MaxCandidates = 500;

    // Fewer measurements than this cannot show that an input is idle.
    private const int FewestRows = 10;

    /// <summary>The options without the inputs that no output needs, which a warning names.</summary>
    public static FitOptions Apply(TableStack tables, FitOptions options, List<CalibrationWarning> warnings, CancellationToken cancellation)
    {
        if (!options.Select)
        {
            return options;
        }

        RequireFew(options.Inputs.Count);
        Quantity[] inputs = [.. options.Inputs.Select(tables.Input)];
        int[] widths = [.. inputs.Select(input => new LevelEncoding([input]).Width)];
        RequireFew(widths.Sum());
        FitOptions judged = options with { Outputs = [.. options.Outputs, .. options.ChosenKriging?.Cokriged ?? []] };
        ModelHeader.CheckNames(inputs, [.. judged.Outputs.Select(tables.Quantity)]);

        KrigingOptions kriging = options.ChosenKriging ?? new();
        int[] all = [.. Enumerable.Range(0, inputs.Length)];
        HashSet<int> kept = [.. all.Where(input => IsDrift(input) || IsInBlock(input) || HasFixedParameter(input))];
        List<int> reserves = [];
        foreach ((string output, Sample sample) in judged.Outputs.Zip(Sampling.Of(tables, inputs, judged, cancellation)))
        {
            int[] varying = [.. sample.FeaturesOf.Select(features => features.Key)];
            if (sample.Count < FewestRows || inputs.Length == 1)
            {
                kept.UnionWith(varying);
            }
            else if (!kept.IsSupersetOf(varying) && sample.Measured.AsSpan().ContainsAnyExcept(0))
            {
                void Report(int count) => options.Progress?.Report($"Selecting inputs for {output}: {count} so far");
                (int[] needed, int[] others) = new StepwiseSearch(sample, new Prices(sample, widths, kept), Report, cancellation).Run();
                kept.UnionWith(needed);
                reserves.AddRange(others);
            }

            reserves.AddRange(varying);
        }

        // A covariance needs a coordinate, and its parameters are named after their inputs only if it has two.
        int lacking = (all.Any(HasFixedParameter) ? 2 : 1) - kept.Count(input => !IsDrift(input));
        kept.UnionWith([.. reserves.Concat(all).Except(kept).Take(lacking)]);
        string[] dropped = [.. all.Except(kept).Select(input => options.Inputs[input])];
        options = options with { Inputs = [.. kept.Order().Select(input => options.Inputs[input])], Dropped = dropped };
        warnings.AddRange(dropped.Length == 0 ? [] : [Warning(options)]);
        return options;

        bool IsDrift(int input) => kriging.Drift.Lists(options.Inputs[input]);

        bool IsInBlock(int input) => kriging.Block.Select(side => side.Input).Lists(options.Inputs[input]);

        bool HasFixedParameter(int input) => kriging.Fixed.Any(held =>
            $".{held.Name}=".Contains($".{options.Inputs[input]}=", StringComparison.OrdinalIgnoreCase));
    }

    private static CalibrationWarning Warning(FitOptions options) => new(
        FitWarningCodes.InputsDropped,
        $"Kept {options.Inputs.Count} of {options.Inputs.Count + options.Dropped.Count} inputs: {string.Join(", ", options.Inputs)}. "
            + $"The others add too little, and were left out: {string.Join(", ", options.Dropped)}.")
    {
        Columns = options.Dropped,
    };

    private static void RequireFew(int count) => Require.That(
        count <= MaxCandidates, $"FitOptions.Select chooses among at most {MaxCandidates} inputs, not {count}. Leave some out.");
}
