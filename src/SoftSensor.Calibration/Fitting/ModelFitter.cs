using SoftSensor.Calibration.Tables;
using SoftSensor.Kriging;
using SoftSensor.Kriging.LinearAlgebra;
using SoftSensor.Regression;

namespace SoftSensor.Calibration.Fitting;

/// <summary>Calibrates a sensor from a table of measurements.</summary>
public static class ModelFitter
{
    /// <summary>Fits a model of each output. The same table and options give the same model.</summary>
    /// <exception cref="InvalidInputException">The table or the options cannot give a model. The message says why.</exception>
    /// <exception cref="OperationCanceledException">The fit was cancelled.</exception>
    public static FitResult Fit(Table table, FitOptions options, CancellationToken cancellation = default)
    {
        KrigingRecipe? recipe = options.Recipe ?? KrigingRecipe.For(options.Method);
        var training = new TrainingTable(table, options, recipe);
        Domain[] domains = Domains(training.Outputs, cancellation);
        var fits = new OutputFit[training.Outputs.Count];
        Cores.For(fits.Length, output =>
        {
            OutputData data = training.Outputs[output];
            var job = new FitJob(data.Quantity.Name, options.Seed, options.Progress, cancellation);
            fits[output] = Explained(data.Quantity.Name, () => OutputFitter.Fit(data, domains[output], recipe, job));
        });

        var header = new ModelHeader(training.Inputs, training.Outputs.Select(output => output.Quantity), FitProvenance.Of(training, options, recipe, fits));
        RegressionModel model = Explained("The model", () => new RegressionModel(header, training.Columns, [.. fits.Select(fit => fit.Model)]));
        cancellation.ThrowIfCancellationRequested();
        return new FitResult(model, training, fits, [.. training.Warnings, .. fits.SelectMany(FitWarnings.Of)]);
    }

    private static Domain[] Domains(IReadOnlyList<OutputData> outputs, CancellationToken cancellation)
    {
        var domains = new Domain[outputs.Count];
        for (int output = 0; output < domains.Length; output++)
        {
            int first = outputs.Index().First(other => other.Item.Rows.SequenceEqual(outputs[output].Rows)).Index;
            domains[output] = domains[first] ?? DomainSurvey.Of(outputs[output].Points, cancellation);
        }

        return domains;
    }

    private static T Explained<T>(string subject, Func<T> work)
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
