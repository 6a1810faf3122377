using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Kriging;

namespace SoftSensor.Calibration.Fitting.Scoring;

/// <summary>
/// An output's rows as independent evidence. Repeats of an operating point share that visit's error, so a model is fitted to
/// their mean, and the scatter about it is added to the interval. Rows that follow each other are left out by stretches.
/// </summary>
/// <param name="Fitted">What to fit a model to.</param>
/// <param name="OfRow">For each of the output's rows, its place in <paramref name="Fitted"/>.</param>
/// <param name="Count">How many different operating points there are.</param>
internal sealed record Visits(OutputData Fitted, int[] OfRow, int Count)
{
    /// <summary>What a single reading's variance has beyond a visit's mean, on the scale of <see cref="Fitted"/>.</summary>
    public double Scatter { get; private init; }

    public HoldOut ScoredBy { get; private init; }

    public IReadOnlyList<CalibrationWarning> Warnings { get; private init; } = [];

    public static Visits Of(OutputData data, KrigingOptions? kriging, CancellationToken cancellation)
    {
        var visits =
            new Visits(data, [.. Enumerable.Range(0, data.Rows.Length)], data.Rows.Length) { ScoredBy = data.Groups?.Kind ?? HoldOut.Rows };
        if (data.IsConstant)
        {
            return visits;
        }

        visits = RowGroups.Repeats(data.Points, cancellation) is { } repeats ? visits.With(repeats, kriging) : visits;
        bool isLog = visits.Fitted.Groups is null && RowGroups.FollowEachOther(visits.Fitted.Points, visits.Fitted.Measured);
        return !isLog ? visits : visits with
        {
            Fitted = visits.Fitted with { Groups = RowGroups.Stretches(visits.Fitted.Rows.Length) },
            ScoredBy = HoldOut.Stretches,
            Warnings = [.. visits.Warnings, new(
                FitWarningCodes.RowsInSequence,
                "The rows follow each other as in a log, so the scores come from leaving out whole stretches of rows. "
                + "If the outputs lag the inputs, name the column of times with FitOptions.Time.")],
        };
    }

    // A nugget, a fixed noise and cokriging are statements about single rows, so those models keep every row.
    private static bool TakesMeans(KrigingOptions? kriging) =>
        kriging is null || (kriging is { Fixed: [], Cokriged: [] } && !kriging.Covariance.Contains(CovarianceFamily.Nugget));

    private Visits With(RowGroups repeats, KrigingOptions? kriging)
    {
        OutputData data = Fitted;
        int[][] groups = repeats.Members();
        OutputData means = data.Averaged(groups);
        Visits told = this with { Count = groups.Length, ScoredBy = data.Groups?.Kind ?? HoldOut.Repeats };
        if (!TakesMeans(kriging) || means.IsConstant)
        {
            return told with { Fitted = data with { Groups = data.Groups ?? repeats } };
        }

        // The mean square about the visits' means is just what a single reading adds to their own.
        double scatter =
            data.Measured.Select((value, row) => Math.Pow((value - means.Measured[repeats.Of[row]]) / means.Scaling.Scale, 2)).Average();
        RowGroups? stretches =
            data.Groups is null ? null : RowGroups.Numbered(data.Groups.Kind, groups.Select(group => data.Groups.Of[group[0]]));
        double repeatability = means.Scaling.Scale * Math.Sqrt(scatter * data.Rows.Length / (data.Rows.Length - groups.Length));
        return told with
        {
            Fitted = means with { Groups = stretches is { Count: > 1 } ? stretches : null },
            OfRow = repeats.Of,
            Scatter = scatter,
            Warnings = data.Groups is not null ? [] : [new(
                FitWarningCodes.RepeatedPoints,
                $"{data.Quantity.Name}: the {data.Rows.Length} rows are {groups.Length} operating points, so the scores leave out "
                + $"all the repeats of a point together. Repeats scatter by {Figures.Round(repeatability, 3)} (standard deviation).")],
        };
    }
}
