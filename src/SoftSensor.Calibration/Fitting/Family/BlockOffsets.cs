using SoftSensor.Kriging;
using SoftSensor.Regression;

namespace SoftSensor.Calibration.Fitting;

/// <summary>Lays out the points that stand for a block: the centres of equal cells.</summary>
internal static class BlockOffsets
{
    private const int MostSides = 8;

    public static PointSet? Of(IReadOnlyList<string> sides, OutputData data)
    {
        if (sides.Count > MostSides)
        {
            throw new InvalidInputException($"--block takes at most {MostSides} inputs, not {sides.Count}.");
        }

        int cells = Math.Pow(4, sides.Count) <= RegressionModel.MaxBlockPoints ? 4 : 2;
        double[][] offsets = [new double[data.Inputs.Count]];
        foreach (Assignment side in sides.Select(text => Assignment.Parse(text, "--block")))
        {
            int input = data.Inputs.ToList().FindIndex(known => known.Name.Equals(side.Name, StringComparison.OrdinalIgnoreCase));
            if (input < 0 || offsets[0][input] != 0 || side.Value == 0)
            {
                throw new InvalidInputException(
                    $"--block takes each input at most once, with a width above 0, and '{side.Name}' is not such an input.{(input < 0 ? Spelling.Hint(side.Name, data.Inputs.Select(known => known.Name)) : "")}");
            }

            double width = side.Value / data.Inputs[input].Scaling.Scale;
            offsets = [.. offsets.SelectMany(offset => Enumerable.Range(0, cells)
                .Select(cell => (double[])[.. offset[..input], width * (((cell + 0.5) / cells) - 0.5), .. offset[(input + 1)..]]))];
        }

        return sides.Count == 0 ? null : PointSet.FromRows(offsets);
    }
}
