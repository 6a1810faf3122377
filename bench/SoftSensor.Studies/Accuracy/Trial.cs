using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Tables;
using SoftSensor.Calibration.Validation;

namespace SoftSensor.Studies.Accuracy;

/// <summary>One output to learn from one table and to be scored on in another.</summary>
internal sealed record Trial(string Group, Table Train, Table Test, string[] Inputs, string Output)
{
    public SensorModel Fit(KrigingOptions? kriging = null, bool isCompact = false) =>
        ModelFitter.Fit(Train, new FitOptions(Inputs, [Output]) { Kriging = kriging, Compact = isCompact }).Model;

    public (Scores Scores, double GoodShare) Score(SensorModel model)
    {
        var validation = new ModelValidation(model, Test, default);
        return (validation.Outputs[0].Scores, validation.RowsByQuality.GetValueOrDefault(Quality.Good) / (double)Test.RowCount);
    }

    public static double GeometricMean(IEnumerable<double> ratios) => Math.Exp(ratios.Average(Math.Log));

    public static double PooledCoverage(IEnumerable<Scores> scores) =>
        scores.Sum(score => score.Coverage * score.Count) / scores.Sum(score => score.Count);
}
