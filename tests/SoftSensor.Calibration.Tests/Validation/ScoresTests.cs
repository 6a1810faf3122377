using SoftSensor.Calibration.Reports;
using SoftSensor.Calibration.Validation;

namespace SoftSensor.Calibration.Tests.Validation;

public class ScoresTests
{
    [Fact]
    public void Scores_pass_over_rows_without_a_measurement_or_an_estimate()
    {
        Scores scores = Scores.Of([0, 4, double.NaN, 7], [new(1, -1, 3), new(4, 4.5, 5.5), new(9, 8, 10), Estimate.None]);
        Assert.Equal(new Scores(2, R2: 1 - (0.5 / 4), Math.Sqrt(0.5), Bias: 0.5, Coverage: 0.5, MeanWidth: 2.5), scores);
    }

    [Fact]
    public void A_constant_measurement_has_no_R2() =>
        Assert.True(double.IsNaN(Scores.Of([0.1, 0.1, 0.1], [new(1, 0, 2), new(1, 0, 2), new(1, 0, 2)]).R2));

    [Theory]
    [InlineData(1000, 0.95, 0, 0.95, "Good", "about as they should")]
    [InlineData(20, 0.95, 0, 0.90, "Good", "about as they should")]
    [InlineData(1000, 0.95, 0, 0.90, "Caution", "For NOx, the 95% intervals hold 90.0% of the 1000 measurements, so they are too narrow")]
    [InlineData(1000, 0.95, -0.5, 0.95, "Caution", "0.500 ppm too low")]
    [InlineData(1000, -0.2, 0, 0.95, "Poor", "no better than the mean")]
    public void The_verdict_follows_the_scores(int rows, double r2, double bias, double coverage, string tone, string words)
    {
        (Tone Tone, string Text) verdict = ScoreVerdict.Of(new Quantity("NOx", "ppm"), new Scores(rows, r2, 1, bias, coverage, 4));
        Assert.Equal(tone, verdict.Tone.ToString());
        Assert.Contains(words, verdict.Text);
    }
}
