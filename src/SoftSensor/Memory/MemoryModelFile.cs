using System.Text.Json;
using SoftSensor.Regression;
using SoftSensor.Storage;

namespace SoftSensor.Memory;

/// <summary>The parameters of a <see cref="MemoryModel"/> in a model file. Sizes beyond the model's limits are refused.</summary>
internal static class MemoryModelFile
{
    private const int MaxStages = 64, MaxFields = 32, MaxPoints = 1024, MaxDeadSteps = 10_000_000, MaxWarmUpAges = 40;

    public static void Write(MemoryModel model, Utf8JsonWriter writer)
    {
        writer.WriteStartObject();
        writer.WriteNumber("stepSeconds", model.StepSeconds);
        writer.WriteNumbers("inputLags", model.Chain.Lengths);
        writer.WriteObjects("outputs", model.Responses, output =>
        {
            writer.WriteNumbers("scaling", [output.Scaling.Centre, output.Scaling.Scale]);
            writer.WriteNumber("presentShare", output.PresentShare);
            writer.WriteNumber("errorPivot", output.Error.Pivot);
            writer.WriteNumbers("errorWeights", output.Error.Weights);
            writer.WriteNumbers("warmUp", output.WarmUp.Deviations);
            writer.WriteNumber("toleratedWarmUp", output.WarmUp.Tolerated);
            writer.WriteNumbers("lags", output.Dynamics.Lags);
            writer.WriteNumber("deadSteps", output.Dynamics.DeadSteps);
            writer.WriteSingles("trend", output.Dynamics.Trend);
            if (output.Excerpt is { } excerpt)
            {
                writer.WriteObject("excerpt", () =>
                {
                    writer.WriteNumbers("seconds", excerpt.Seconds);
                    writer.WriteNumbers("measured", excerpt.Measured);
                    writer.WriteNumbers("estimated", excerpt.Estimated);
                });
            }

            writer.WriteObjects("fields", output.Dynamics.Fields, field =>
            {
                writer.WriteSingles("projection", [.. field.Projection.SelectMany(row => row)]);
                writer.WriteSingles("centres", [.. field.Centres.SelectMany(row => row)]);
                writer.WriteSingles("weights", [.. field.Weights.SelectMany(row => row)]);
            });
        });
        writer.WritePropertyName("present");
        model.Present.WriteParameters(writer);
        writer.WriteEndObject();
    }

    public static SensorModel Read(ModelHeader header, JsonElement parameters)
    {
        RegressionModel present = RegressionReader.Read(header, parameters.Field("present"));
        double[] stages = parameters.Field("inputLags").AsNumbers();
        double stepSeconds = parameters.Field("stepSeconds").AsNumber();
        Require(
            stepSeconds > 0 && stages.Length <= MaxStages && stages.All(length => length >= 1),
            "its step or its inputs' lags are out of range");
        var chain = new LagChain(stages, present.Columns.Count);
        return new MemoryModel(
            present,
            stepSeconds,
            chain,
            [.. parameters.Field("outputs").AsItems(header.Outputs.Count).Select(output => ReadOutput(output, chain.Count + 1))]);
    }

    private static MemoryOutput ReadOutput(JsonElement output, int width)
    {
        double[] scaling = output.Field("scaling").AsNumbers(2), lags = output.Field("lags").AsNumbers(ProjectedField.Drives - 1);
        var error = new ErrorModel(output.Field("errorPivot").AsNumber(), output.Field("errorWeights").AsNumbers(ErrorModel.TermCount));
        var warmUp = new WarmUp(output.Field("warmUp").AsNumbers(), output.Field("toleratedWarmUp").AsNumber());
        JsonElement[] fields = [.. output.Field("fields").AsItems()];
        Require(
            scaling[1] > 0 && lags.All(lag => lag > 0) && error.Weights.All(weight => weight >= 0) && warmUp.Tolerated >= 0
            && warmUp.Deviations.Length <= MaxWarmUpAges && fields.Length <= MaxFields,
            "an output's scale, lags or interval are out of range");
        var dynamics = new Dynamics(
            [.. fields.Select(field => ReadField(field, width))],
            output.Field("trend").AsSingles(width),
            lags,
            output.Field("deadSteps").AsInteger(0, MaxDeadSteps));
        return new MemoryOutput(new Scaling(scaling[0], scaling[1]), dynamics, output.Field("presentShare").AsNumber(), error, warmUp)
        {
            Excerpt = output.OptionalField("excerpt") is { } excerpt && excerpt.Field("seconds").AsNumbers() is [_, ..] seconds
                ? new(seconds, excerpt.Field("measured").AsNumbers(seconds.Length), excerpt.Field("estimated").AsNumbers(seconds.Length))
                : null,
        };
    }

    private static ProjectedField ReadField(JsonElement field, int width)
    {
        int points = field.Field("centres").AsItems().Count() / ProjectedField.Dimensions;
        Require(points is > 0 and <= MaxPoints, $"a field has no points, or more than {MaxPoints}");
        return new ProjectedField(
            [.. field.Field("projection").AsSingles(ProjectedField.Dimensions * width).Chunk(width)],
            [.. field.Field("centres").AsSingles(ProjectedField.Dimensions * points).Chunk(points)],
            [.. field.Field("weights").AsSingles(ProjectedField.Drives * points).Chunk(points)]);
    }

    private static void Require(bool condition, string problem)
    {
        if (!condition)
        {
            throw new InvalidDataException(problem);
        }
    }
}
