using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Calibration.Fitting.Options;
using SoftSensor.Calibration.Fitting.Scoring;
using SoftSensor.Calibration.Fitting.Screening;
using SoftSensor.Kriging;
using SoftSensor.Kriging.LinearAlgebra;
using SoftSensor.Regression;

namespace SoftSensor.Calibration.Fitting.Steady;

/// <summary>Fits a model whose estimates depend on the present reading alone.</summary>
internal static class StaticFitter
{
    public static FitResult Fit(
        TrainingColumns columns, FitOptions options, List<CalibrationWarning> earlier, CancellationToken cancellation)
    {
        var training = new TrainingTable(columns, options);
        Domain[] domains = Domains(training.Outputs, cancellation);
        OutputFit[] fits = Cores.Map(training.Outputs.Count, output =>
        {
            OutputData data = training.Outputs[output];
            var job = new FitJob(data.Quantity.Name, options.Seed, options.Progress, cancellation);
            OutputFit FitOutput() => OutputFitter.Fit(data, domains[output], options.ChosenKriging, job, options.Compact);
            (OutputFit fit, int[]? suspects) =
                Cores.Beside(() => WithSubject(data.Quantity.Name, FitOutput), () => SuspectSearch.WorstFirst(data, job));
            return fit with { Suspects = suspects ?? SuspectSearch.FarFrom(data, (fit.Full ?? fit).LeftOut) };
        });

        var provenance = FitProvenance.Of(training.Source, training.RowCount, options, fits.SelectMany(FitProvenance.Findings));
        RegressionModel model = WithSubject("The model", () => Assemble(training, options, fits.Select(fit => fit.Model), provenance));
        cancellation.ThrowIfCancellationRequested();
        CalibrationWarning[] warnings = [.. earlier, .. training.Warnings, .. fits.SelectMany(FitWarnings.Of).Distinct()];
        var report = new FitReport(model, columns.Source, fits, warnings);
        return new FitResult(model, training.RowCount, [.. fits.Select(fit => fit.Scores)], warnings, report.Page)
        {
            Outputs = fits,
            HeldOut = [.. fits.Select(fit => fit.Data.Rows.Zip(fit.Data.Measured, fit.LeftOut))],
            ScoredBy = fits.Max(fit => fit.ScoredBy),
            SuspectRows = [.. fits.Select(fit => fit.Suspects.Select(index => fit.Data.Rows[index] + 1).ToArray())],
        };
    }

    public static RegressionModel Assemble(
        TrainingTable training, FitOptions options, IEnumerable<OutputModel> outputs, IEnumerable<KeyValuePair<string, string>> provenance,
        int format = ModelHeader.UsualFormat)
    {
        var header = new ModelHeader(training.Inputs, training.Outputs.Select(output => output.Quantity), provenance)
        {
            FormatVersion = format,
            Conditions = [.. options.Where.Where(condition => !ChoosesRecordings(condition, options))],
            TimeColumn = options.Time,
            RunColumn = options.Run,
            Recipe = FitRecipe.ToJson(options, SeenRows.Of(training.Source, training.Inputs, options), training.Source.Alignment),
            Delays = training.Source.Alignment?.DelaysOf([.. options.Inputs, .. options.Outputs]) ?? [],
        };
        return new RegressionModel(header, training.Columns, [.. outputs])
        {
            Relations = RelationFit.Relations(training.Inputs, training.InputValues),
        };
    }

    // Fitting to the first hour of a log, or to some of its runs, says nothing of where the model holds.
    private static bool ChoosesRecordings(Condition condition, FitOptions options) =>
        new[] { options.Time, options.Run }.OfType<string>().Lists(condition.Column);

    private static Domain[] Domains(IReadOnlyList<OutputData> outputs, CancellationToken cancellation)
    {
        var domains = new Domain[outputs.Count];
        for (int output = 0; output < domains.Length; output++)
        {
            int first = outputs.Index().First(other => other.Item.Rows.SequenceEqual(outputs[output].Rows)).Index;
            domains[output] = domains[first] ?? DomainFit.Of(outputs[output].Points, cancellation);
        }

        return domains;
    }

    public static T WithSubject<T>(string subject, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (KrigingException error)
        {
            throw new InvalidInputException($"{subject} cannot be fitted. {error.Message}", error);
        }
    }
}
