using SoftSensor.Kriging;

namespace SoftSensor.Calibration.Fitting.Screening;

/// <summary>
/// Finds the rows that the others contradict. It sets aside the worst row or group of neighbours again and again, well past the
/// last likely one, and then keeps the steps up to the last convincing one. Suspects that hide each other are thus each judged
/// without the rest, as in Rosner's test.
/// </summary>
internal sealed class SuspectScreen
{
    /// <summary>With fewer rows there is no scatter to judge by.</summary>
    public const int MinRows = 10;

    /// <summary>The score from which a row counts as sharing a neighbour's deviation.</summary>
    public const double NotableScore = 2.5;

    private const double MinStandardised = 1.5;
    private const double MinGroupShift = 5.5;

    /// <summary>
    /// There are many groups to choose from, and the neighbours of one wrong row look like one, so a group must win by this much.
    /// </summary>
    private const double GroupMargin = 1.2;

    private const double CertainScore = 8;
    private const double ClearGap = 1.3;

    private readonly List<Step> steps = [];
    private readonly DeletionResiduals residuals;
    private readonly IReadOnlyList<Neighbourhoods> neighbourhoods;
    private readonly double leniency;
    private readonly int scattering;

    private SuspectScreen(DeletionResiduals residuals, IReadOnlyList<Neighbourhoods> neighbourhoods, double leniency) =>
        (this.residuals, this.neighbourhoods, this.leniency, scattering) =
            (residuals, neighbourhoods, leniency, residuals.Scattering.Count());

    /// <summary>The score that a lone suspect needs. A small table knows its scatter less well.</summary>
    private double Threshold => leniency * (3.55 + (16.0 / scattering));

    /// <summary>A fit takes in a group more readily than a lone row, so leniency counts twice for a group.</summary>
    private double MinShift => leniency * leniency * MinGroupShift;

    /// <param name="system">A fitted system.</param>
    /// <param name="neighbourhoods">Where to look for groups that deviate together.</param>
    /// <param name="leniency">Scales the thresholds. Below 1 it gives the rows to keep out of a fit, rather than those to report.</param>
    public static ScreenResult Run(KrigingSystem system, IReadOnlyList<Neighbourhoods> neighbourhoods, double leniency = 1) =>
        new SuspectScreen(new DeletionResiduals(system), neighbourhoods, leniency).Run();

    private ScreenResult Run()
    {
        int maxAside = residuals.Count < MinRows ? 0 : Math.Max(Math.Min(6, scattering / 4), scattering * 3 / 20);
        while (residuals.Aside.Count() < maxAside && NextStep() is { } step)
        {
            steps.Add(step);
        }

        int kept = Enumerable.Range(1, steps.Count).LastOrDefault(IsConvincing);
        Toggle(steps.Skip(kept).SelectMany(step => step.Rows));

        // A row may have looked wrong only for lying next to one that was found later.
        var scale = new ResidualScale(residuals, trimmed: false);
        Toggle(residuals.Aside.Where(row => scale.Score(row) < leniency * NotableScore));
        return new ScreenResult(
            residuals, new ResidualScale(residuals, trimmed: false), neighbourhoods, [.. steps.Take(kept).Select(step => step.Rows)]);
    }

    /// <summary>
    /// In a heavy tail every row set aside makes the next look worse. So after three steps the bar rises with the share of rows
    /// that are aside, unless a step stands clear of all that remain.
    /// </summary>
    private bool IsConvincing(int stepCount)
    {
        Step step = steps[stepCount - 1];
        double surplus = Math.Max(0, steps.Take(stepCount).Sum(earlier => Math.Sqrt(earlier.Rows.Length)) - 3);
        double bar = Math.Min(CertainScore, Threshold + (75 * surplus / Math.Max(residuals.Count, 200)));
        return step.Score > bar || (step.Score > Threshold && step.Score > ClearGap * Math.Max(step.WorstLeft, Threshold));
    }

    private void Toggle(IEnumerable<int> rows) => Array.ForEach([.. rows], residuals.Toggle);

    private Step? NextStep()
    {
        var scale = new ResidualScale(residuals, trimmed: true);
        int[] candidates = [.. residuals.Trusted.Where(
            row => Math.Abs(residuals.Standardised(row)) > MinStandardised * scale.Standardised && scale.Score(row) > NotableScore)];
        int? single = candidates.Length == 0 ? null : LikeliestCause(candidates.MaxBy(scale.Score));
        double toBeat =
            Math.Max(MinShift * scale.Standardised, single is int worst ? GroupMargin * Math.Abs(residuals.Standardised(worst)) : 0);
        if (GroupStep(toBeat) is { } group)
        {
            return group;
        }

        if (single is not int row)
        {
            return null;
        }

        residuals.Toggle(row);
        scale = new ResidualScale(residuals, trimmed: false);
        return new Step([row], scale.Score(row), residuals.Trusted.Max(scale.Score));
    }

    /// <summary>The row itself, or a neighbour that stands out more and whose error explains most of this one's.</summary>
    private int LikeliestCause(int row)
    {
        double own = Math.Abs(residuals.Standardised(row));
        return residuals.Trusted.Where(
            other => Math.Abs(residuals.Standardised(other)) > own && Math.Abs(residuals.StandardisedWithout(row, other)) < own / 2)
            .DefaultIfEmpty(row).MaxBy(other => Math.Abs(residuals.Standardised(other)));
    }

    /// <summary>
    /// Sets aside the neighbours with the clearest common shift, if it beats a standardised residual and they do share it.
    /// </summary>
    private Step? GroupStep(double toBeat)
    {
        (int[] members, double shift) = neighbourhoods
            .SelectMany(near => residuals.Trusted.Select(row => residuals.ClearestShift(row, near.Of(row), scattering / 8)))
            .DefaultIfEmpty().MaxBy(group => Math.Abs(group.Shift));
        if (Math.Abs(shift) <= toBeat)
        {
            return null;
        }

        Toggle(members);
        var scale = new ResidualScale(residuals, trimmed: false);
        int[] sharing = [.. members.Where(row => residuals.Residual(row) * shift > 0 && scale.Score(row) > leniency * NotableScore)];
        if (sharing.Length < Math.Max(2, 0.75 * members.Length))
        {
            Toggle(members);
            return null;
        }

        double score = Math.Min(Order.Median(sharing.Select(scale.Score)), Math.Abs(shift) / scale.Standardised * Threshold / MinShift);
        Toggle(members.Except(sharing));
        return new Step(sharing, score, residuals.Trusted.Max(scale.Score));
    }

    private sealed record Step(int[] Rows, double Score, double WorstLeft);
}
