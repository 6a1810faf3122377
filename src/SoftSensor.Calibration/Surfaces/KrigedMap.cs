using SoftSensor.Calibration.Tables;
using SoftSensor.Kriging;
using SoftSensor.Kriging.LinearAlgebra;
using SoftSensor.Kriging.Online;

namespace SoftSensor.Calibration.Surfaces;

/// <summary>Kriges a survey onto grids, a batch at a time, so that memory does not grow with the grid.</summary>
/// <param name="Survey">The data.</param>
/// <param name="Model">What they are kriged with.</param>
/// <param name="Predictor">The two, compiled.</param>
/// <param name="Error">The leave-one-out mean squared error.</param>
internal sealed record KrigedMap(Survey Survey, SpatialModel Model, Predictor Predictor, double Error)
{
    public const int MaxRows = 5000;
    private const int BatchNodes = 2048;

    public static KrigedMap Of(Survey survey, SpatialModel model)
    {
        var system = new KrigingSystem(model.Model, survey.Observations);
        return new(survey, model, Predictor.Compile(system), survey.MeanSquaredError(system.LeaveOneOut().Select(left => left.Mean)));
    }

    /// <summary>The prediction at each node in turn.</summary>
    public IEnumerable<Prediction> Over(MapGrid grid, CancellationToken cancellation)
    {
        Evaluator[] evaluators =
            [.. Enumerable.Range(0, Math.Min(Environment.ProcessorCount, 16)).Select(_ => Predictor.CreateEvaluator())];
        var predictions = new Prediction[evaluators.Length * BatchNodes];
        double[][] points = [.. evaluators.Select(_ => new double[2 * BatchNodes])];
        for (int first = 0; first < grid.Count; first += predictions.Length)
        {
            cancellation.ThrowIfCancellationRequested();
            int start = first, count = Math.Min(predictions.Length, grid.Count - first);
            Cores.For(
                (count + BatchNodes - 1) / BatchNodes,
                batch =>
                {
                    int offset = batch * BatchNodes, size = Math.Min(BatchNodes, count - offset);
                    for (int node = 0; node < size; node++)
                    {
                        (points[batch][2 * node], points[batch][(2 * node) + 1]) = grid[start + offset + node];
                    }

                    evaluators[batch].PredictMany(points[batch].AsSpan(0, 2 * size), predictions.AsSpan(offset, size));
                },
                (long)count * Survey.Count * Survey.Count);
            for (int node = 0; node < count; node++)
            {
                yield return predictions[node];
            }
        }
    }

    public void WriteCsv(TextWriter output, MapGrid grid, IProgress<string>? progress, CancellationToken cancellation)
    {
        var csv = new CsvWriter(output);
        csv.Row([.. Survey.Inputs.Select(input => input.Name), Survey.Output.Name, $"{Survey.Output.Name}_sd"]);
        foreach ((int node, Prediction prediction) in Over(grid, cancellation).Index())
        {
            (double x, double y) = grid[node];
            csv.Number(x).Number(y).Number(prediction.Mean).Number(prediction.StandardDeviation).EndRow();
            if (node % BatchNodes == 0)
            {
                progress?.Report($"Mapping: {100L * node / grid.Count}%");
            }
        }
    }
}
