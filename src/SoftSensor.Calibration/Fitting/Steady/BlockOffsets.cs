using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Kriging;
using SoftSensor.Regression;

namespace SoftSensor.Calibration.Fitting.Steady;

/// <summary>Lays out the points that stand for a block: the centres of equal cells.</summary>
internal static class BlockOffsets
{
    private const int MaxSides = 8;
    private const int UsualCells = 4, FewCells = 2;

    public static PointSet? Of(IReadOnlyList<(string Input, double Width)> sides, OutputData data)
    {
        Require.That(sides.Count <= MaxSides, $"KrigingOptions.Block takes at most {MaxSides} inputs, not {sides.Count}.");
        int cells = Math.Pow(UsualCells, sides.Count) <= RegressionModel.MaxBlockPoints ? UsualCells : FewCells;
        string[] names = [.. data.Inputs.Select(input => input.Name)];
        double[][] offsets = [new double[names.Length]];
        foreach ((string name, double width) in sides)
        {
            int input = Array.FindIndex(names, known => known.Equals(name, StringComparison.OrdinalIgnoreCase));
            Require.That(
                input >= 0 && offsets[0][input] == 0 && width > 0,
                $"KrigingOptions.Block takes each input at most once, with a width above 0, and '{name}' is not such an input." +
                (input < 0 ? Spelling.Hint(name, names) : ""));

            double scaled = width / data.Inputs[input].Scaling.Scale;
            double[] centres = [.. Enumerable.Range(0, cells).Select(cell => scaled * (((cell + 0.5) / cells) - 0.5))];
            offsets = [.. offsets.SelectMany(_ => centres, (offset, at) => (double[])[.. offset[..input], at, .. offset[(input + 1)..]])];
        }

        return sides.Count == 0 ? null : PointSet.FromRows(offsets);
    }
}
