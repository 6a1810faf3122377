using SoftSensor.Calibration.Fitting.Logs.Rows;
using SoftSensor.Calibration.Validation;
using SoftSensor.Memory;
using SoftSensor.Regression;

namespace SoftSensor.Calibration.Fitting.Logs;

/// <summary>One output of a model with a memory, with the evidence for it.</summary>
/// <param name="Output">Its response.</param>
/// <param name="Present">Its model of the present inputs alone, which is flat where that has no share.</param>
/// <param name="Rows">The tables' rows that were scored.</param>
/// <param name="Measured">Their values.</param>
/// <param name="HeldOut">Their estimates by the models that never saw them.</param>
/// <param name="Description">Its members, in words.</param>
internal sealed record MemoryOutputFit(
    MemoryOutput Output, OutputModel Present, int[] Rows, double[] Measured, Estimate[] HeldOut, string Description)
{
    private const int ExcerptRows = 300;

    /// <summary>How far a standard deviation of each coordinate of the inputs moves it, on its standardised scale.</summary>
    public required double[] Effects { get; init; }

    /// <summary>The factor by which its errors and intervals are taken to grow after the log.</summary>
    public required double Drift { get; init; }

    public required Baselines Baselines { get; init; }

    /// <summary>What is to be expected of it after the log.</summary>
    public Scores Scores => field ??= AfterDrift(Scores.Of(Measured, HeldOut));

    /// <summary>The middle of the longest recording, which is chosen without a look at its errors.</summary>
    public Excerpt Excerpt(LogRows log)
    {
        var scored = Rows.ToHashSet();
        var longest = log.Recordings.MaxBy(recording => recording.Count(scored.Contains))!.ToHashSet();
        int[] places = [.. Enumerable.Range(0, Rows.Length).Where(place => longest.Contains(Rows[place]))];
        places = [.. places.Skip((places.Length - ExcerptRows) / 2).Take(ExcerptRows)];
        return new(
            [.. places.Select(place => Math.Round(log.SecondsAt(Rows[place]) - log.SecondsAt(Rows[places[0]]), 6))],
            [.. places.Select(place => Measured[place])],
            [.. places.Select(place => HeldOut[place].Value)]);
    }

    private Scores AfterDrift(Scores held) =>
        held with { Rmse = Drift * held.Rmse, R2 = 1 - (Drift * Drift * (1 - held.R2)), MeanWidth = Drift * held.MeanWidth };
}
