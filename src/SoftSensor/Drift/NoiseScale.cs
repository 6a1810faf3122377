namespace SoftSensor.Drift;

/// <summary>The model may misjudge its own error, so a factor on all the residuals' variances is integrated out.</summary>
/// <param name="Factor">Its likely value.</param>
/// <param name="LogLikelihood">The residuals' likelihood over all its values, but for the determinant of their covariances.</param>
internal readonly record struct NoiseScale(double Factor, double LogLikelihood)
{
    /// <summary>The model's own idea of its error counts as this many references.</summary>
    private const double PriorCount = 6;

    /// <summary>A model that allows for drift may be far too cautious. Each further step of that is half as likely.</summary>
    private const double CautionStep = 0.2;
    private const int CautionSteps = 4;

    /// <summary>What the factor's own uncertainty adds to a variance, which makes the distribution Student's.</summary>
    public static double Inflation(int count) => (PriorCount + count) / (PriorCount + count - 2);

    /// <param name="squares">The residuals' sum of squares, in the metric of their covariances.</param>
    /// <param name="count">How many there are.</param>
    /// <param name="mayBeCautious">Whether to allow for a model whose error is far less than it claims.</param>
    public static NoiseScale Of(double squares, int count, bool mayBeCautious)
    {
        (double factors, double total, double first) = (0, 0, 0);
        for (int step = 0; step < (mayBeCautious ? CautionSteps : 1); step++)
        {
            double prior = Math.Pow(CautionStep, step), factor = ((PriorCount * prior) + squares) / (PriorCount + count);
            double logLikelihood = ((PriorCount * Math.Log(prior)) - ((PriorCount + count) * Math.Log(factor))) / 2;
            first = step == 0 ? logLikelihood : first;
            double weight = Math.ScaleB(Math.Exp(logLikelihood - first), -step);
            (factors, total) = (factors + (weight * factor), total + weight);
        }

        return new NoiseScale(factors / total, first + Math.Log(total));
    }
}
