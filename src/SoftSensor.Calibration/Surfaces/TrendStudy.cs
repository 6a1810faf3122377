using SoftSensor.Kriging;

namespace SoftSensor.Calibration.Surfaces;

/// <summary>A survey's large-scale shape, by least squares and by median polish, each with its leave-one-out error.</summary>
internal sealed record TrendStudy(Survey Survey, int Degree, TrendSurface Surface, MedianPolish Polish, double PolishError)
{
    /// <summary>Median polish has no closed form for leave-one-out, so beyond this many rows its error is left as NaN.</summary>
    private const int MaxRowsToPolishAgain = 500;

    /// <summary>The surface keeps a number for each row and term.</summary>
    private const long MaxCells = 20_000_000;

    public double SurfaceError => Survey.MeanSquaredError(Surface.LeaveOneOut());

    public IEnumerable<(string Term, TrendCoefficient Coefficient)> Terms =>
        Surface.Coefficients.Select((coefficient, term) => (Surface.Trend.TermName(term), coefficient));

    /// <param name="survey">The data.</param>
    /// <param name="degree">The surface's degree.</param>
    /// <param name="bands">The bands of each input, or null for about one row to a cell.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static TrendStudy Of(Survey survey, int degree, int? bands, CancellationToken cancellation)
    {
        Trend trend = survey.Polynomial(degree);
        survey.RequireAtMost((int)(MaxCells / trend.TermCount), $"a surface of {trend.TermCount} terms");
        var surface = new TrendSurface(trend, survey.Observations);
        int[] counts =
            [.. survey.Inputs.Select(_ => bands ?? Math.Clamp((int)Math.Pow(survey.Count, 1.0 / Math.Max(2, survey.Inputs.Count)), 2, 10))];
        IEnumerable<int> rows = Enumerable.Range(0, survey.Count);
        double polishError = survey.Count > MaxRowsToPolishAgain ? double.NaN : survey.MeanSquaredError(rows.Select(row =>
        {
            cancellation.ThrowIfCancellationRequested();
            return new MedianPolish(survey.Observations.Subset([.. rows.Except([row])]), counts).Predict(survey.Points[row]);
        }));
        return new TrendStudy(survey, degree, surface, new MedianPolish(survey.Observations, counts), polishError);
    }
}
