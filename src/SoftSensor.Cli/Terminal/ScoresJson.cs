using System.Text.Json;
using SoftSensor.Calibration.Validation;

namespace SoftSensor.Cli.Terminal;

internal static class ScoresJson
{
    /// <summary>Writes an output's scores into the object that is open.</summary>
    public static void WriteScores(this Utf8JsonWriter writer, Quantity output, Scores scores)
    {
        writer.WriteString("output", output.Name);
        writer.WriteString("unit", output.Unit);
        writer.WriteNumber("rows", scores.Count);
        writer.WriteFigure("r2", scores.R2);
        writer.WriteFigure("rmse", scores.Rmse);
        writer.WriteFigure("bias", scores.Bias);
        writer.WriteFigure("coverage", scores.Coverage);
        writer.WriteFigure("meanWidth", scores.MeanWidth);
    }
}
