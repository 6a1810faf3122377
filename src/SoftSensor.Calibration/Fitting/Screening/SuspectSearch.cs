using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Kriging;
using SoftSensor.Kriging.LinearAlgebra;
using SoftSensor.Regression;

namespace SoftSensor.Calibration.Fitting.Screening;

/// <summary>
/// Judges every value of one output. A fit to all the rows bends to take in the wrong ones, by more noise or shorter lengths, so
/// the model is fitted again without every row that is even mildly suspect, and only then are all rows held against it.
/// </summary>
internal sealed class SuspectSearch
{
    private const int MaxRowsToFit = 700;
    private const int MaxRefits = 4;
    private const double Leniency = 0.85;
    private const double MinOverallScore = 3.5;
    private const double RemoteRatio = 3;

    /// <summary>With fewer, a fit without the suspects suits the rest so well that it flags whichever were left out.</summary>
    private const int MinRowsPerInput = 5;

    /// <summary>A row this far off ruins the fit, which then says nothing of the others.</summary>
    private const double GrossScore = 20;

    /// <summary>A residual below this share of the output's spread is rounding, however exact the rest of the table is.</summary>
    private const double MinResidual = 1e-3;

    // In a longer table the search would take longer than the fit, and one wrong row hardly hides another.
    private const int MaxRowsSearchedInFit = 3000;

    // There a suspect is this many half-widths of its 95% interval away: about five standard deviations.
    private const double FarHalfWidths = 2.5;

    private readonly OutputData data;
    private readonly PointSet points;
    private readonly KrigingModel model;
    private readonly Scaling scaling;

    private SuspectSearch(OutputData data, PointSet points, KrigingModel model, Scaling scaling) =>
        (this.data, this.points, this.model, this.scaling) = (data, points, model, scaling);

    /// <summary>The rows that a fit warns of, or null if the table is too long to search.</summary>
    public static int[]? WorstFirst(OutputData data, FitJob job)
    {
        if (data.Rows.Length > MaxRowsSearchedInFit)
        {
            return null;
        }

        try
        {
            return WhyUnjudgeable(data) is null ? [.. RowEvidence.WorstFirst(Judge(data, job))] : [];
        }
        catch (KrigingException)
        {
            // The model that was asked for has been fitted, and is kept even if the screen's own cannot be.
            return [];
        }
    }

    /// <summary>The rows of a long table that a fit warns of, worst first, given its estimates of each row without it.</summary>
    public static int[] FarFrom(OutputData data, Estimate[] leftOut)
    {
        double Excess(int row) => 2 * Math.Abs(data.Measured[row] - leftOut[row].Value) / (leftOut[row].High - leftOut[row].Low);
        return [.. Enumerable.Range(0, data.Rows.Length).Where(row => Excess(row) > FarHalfWidths).OrderByDescending(Excess)];
    }

    /// <summary>Why an output cannot be judged, or null if it can.</summary>
    public static string? WhyUnjudgeable(OutputData data)
    {
        int needed = Math.Max(SuspectScreen.MinRows, 2 * (data.VaryingInputs.Length + 1));
        string subject = $"{data.Quantity.Name} cannot be judged";
        return data.Rows.Length < needed
            ? $"{subject}: it is measured in {data.Rows.Length} rows, and with these inputs at least {needed} are needed."
            : data.IsConstant ? $"{subject}: it has the same value in every row." : null;
    }

    /// <summary>The evidence on each of the output's rows, in order.</summary>
    public static RowEvidence[] Judge(OutputData data, FitJob job)
    {
        RowEvidence[] rows = FitToInliers(data, job).JudgeRows(job);
        int[][] visits = rows.Any(row => row.Verdict is not null) ? RowGroups.Repeats(data.Points, job.Cancellation)?.Members() ?? [] : [];
        bool IsShared(int[] visit) => visit.Count(row => rows[row].Verdict is not null) >= Math.Max(2, visit.Length / 2.0);
        if (!visits.Any(IsShared) || data.Averaged(visits) is var means && WhyUnjudgeable(means) is not null)
        {
            return rows;
        }

        // Repeats share their visit's error, so together they are one piece of evidence, to be held against the other visits.
        RowEvidence[] byVisit = FitToInliers(means, job).JudgeRows(job);
        foreach (int row in visits.Where((visit, at) => IsShared(visit) && byVisit[at].Verdict is null).SelectMany(visit => visit))
        {
            rows[row] = rows[row].Cleared();
        }

        return rows;
    }

    private static SuspectSearch FitToInliers(OutputData data, FitJob job)
    {
        PointSet points = PointSet.FromColumns(data.Points.Columns(data.VaryingInputs));
        int[] sample = job.SampleRows(points.Count, MaxRowsToFit), fitted = sample;
        for (int refits = 0; ; refits++)
        {
            job.Report("looking for suspect rows");
            Scaling scaling = ColumnScaling.Of([.. fitted.Select(row => data.Measured[row])]);
            var start = new SuspectSearch(data, points, Start(points.Dimension), scaling);
            KrigingModel model = ParameterEstimation.Estimate(
                start.model, start.Scaled(fitted), new() { Tolerance = 0.02, MaxIterations = 60 }, job.Cancellation).Model;
            var search = new SuspectSearch(data, points, model, scaling);
            int[] next = refits < MaxRefits ? search.Inliers(sample, fitted) : fitted;
            if (next.SequenceEqual(fitted))
            {
                return search;
            }

            fitted = next;
        }
    }

    private RowEvidence[] JudgeRows(FitJob job)
    {
        Tile[] tiles = Tiles.Of(InLengthScales(points));
        var evidence = new RowEvidence[points.Count];
        Cores.For(tiles.Length, index =>
        {
            job.Report($"screening part {index + 1} of {tiles.Length}");
            foreach ((int row, RowEvidence judged) in tiles[index].Rows.Zip(Judge(tiles[index])))
            {
                evidence[row] = judged;
            }
        });

        // A quiet part of a long table has its own small scatter, against which harmless differences would stand out.
        double least = tiles.Length == 1
            ? 0
            : MinOverallScore * Math.Sqrt(evidence.Where(row => row.Score < GrossScore).Average(row => row.Residual * row.Residual));
        double remote = RemoteRatio * Order.Median(evidence.Select(row => row.Deviation));
        return Saturation.ClearAtKinks(
            [.. evidence.Select(row => (Math.Abs(row.Residual) < least ? row.Cleared() : row) with { IsRemote = row.Deviation > remote })]);
    }

    /// <summary>
    /// The default method's smooth and rough terms, without its warp and its varying noise, which would absorb a wrong value.
    /// </summary>
    private static KrigingModel Start(int dimension)
    {
        IEnumerable<Parameter> Lengths(double usual) =>
            Enumerable.Repeat(Parameter.Estimated(usual, 0.03, 300).WithPrior(usual, 1.5), dimension);
        Covariance covariance =
            Covariance.Matern52(Parameter.Estimated(1, 1e-4, 1e3).WithPrior(1, 2), Lengths(1.5 * Math.Sqrt(dimension))) +
            Covariance.GeneralisedExponential(
                Parameter.Estimated(0.05, 1e-6, 10).WithPrior(0.05, 2), Lengths(dimension), Enumerable.Repeat<Parameter>(1, dimension));
        return new KrigingModel(covariance, Trend.Constant, Parameter.Estimated(0.05, 1e-6, 2).WithPrior(0.03, 3));
    }

    private int[] Inliers(int[] sample, int[] fitted)
    {
        ScreenResult screen = Screen(Scaled(sample), Leniency);
        int[] gross = [.. screen.Residuals.Aside.Where(index => screen.Scale.Score(index) > GrossScore).Select(index => sample[index])];
        return gross.Intersect(fitted).Any() || sample.Length < MinRowsPerInput * (points.Dimension + 1)
            ? [.. sample.Except(gross)]
            : [.. screen.Residuals.Trusted.Select(index => sample[index])];
    }

    private IEnumerable<RowEvidence> Judge(Tile tile)
    {
        Observations local = Scaled(tile.Rows);
        ScreenResult screen = Screen(local, 1);
        foreach ((int index, int row) in tile.Rows.Take(tile.CoreCount).Index())
        {
            double residual = screen.Residuals.Residual(index), deviation = scaling.Scale * screen.Residuals.Deviation(index);
            var evidence = new RowEvidence(
                data.Rows[row], data.Measured[row], scaling.Restore(local.Values[index] - residual), deviation, screen.Scale.Score(index));
            if (screen.Residuals.IsAside(index) && Math.Abs(residual) > MinResidual)
            {
                int[] supporters = [.. screen.Supporters(index).Select(other => data.Rows[tile.Rows[other]]).Order()];
                evidence = evidence with { Verdict = supporters.Length > 0 ? Verdict.Atypical : Verdict.Outlier, Supporters = supporters };
            }

            yield return evidence;
        }
    }

    private ScreenResult Screen(Observations local, double leniency) => SuspectScreen.Run(
        new KrigingSystem(model, local),
        [Neighbourhoods.Among(local.Points), Neighbourhoods.Among(InLengthScales(local.Points))],
        leniency);

    private Observations Scaled(int[] rows) => new(points.Subset(rows), [.. rows.Select(row => scaling.Apply(data.Measured[row]))]);

    /// <summary>The points as the smooth term sees them, where an input that hardly matters hardly counts.</summary>
    private PointSet InLengthScales(PointSet plain) => PointSet.FromColumns([.. plain.Columns().Zip(
        ((CovarianceTerm)model.Covariance.Terms[0]).LengthScales, (column, length) => Array.ConvertAll(column, at => at / length.Value))]);
}
