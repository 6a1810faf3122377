using System.CommandLine;
using System.Globalization;
using SoftSensor.Calibration;
using SoftSensor.Calibration.Surfaces;
using SoftSensor.Cli.Terminal;
using SoftSensor.Kriging;

namespace SoftSensor.Cli.Surfaces;

/// <summary>The options that lay out a map's grid.</summary>
internal sealed class GridOptions
{
    private const int UsualNodes = 101;

    private readonly Option<string> size = Flag.Of<string>(
        "--grid",
        $"Use this many nodes along each input, and at most {MapGrid.MaxNodes:N0} in all. [default: {UsualNodes} along the longer side]",
        "NXxNY");

    private readonly Option<string> extent =
        Flag.Of<string>("--extent", "Map this rectangle. [default: the extent of the data]", "xmin,xmax,ymin,ymax");

    public IEnumerable<Option> All => [size, extent];

    public MapGrid Read(ParseResult parsed, PointSet points)
    {
        (Extent x, Extent y) = Numbers(parsed.GetValue(extent)) switch
        {
            null => (points.Extent(0), points.Extent(1)),
            [var left, var right, var bottom, var top] when left < right && bottom < top =>
                (new Extent(left, right), new Extent(bottom, top)),
            _ => throw new InvalidInputException("--extent takes four numbers, xmin,xmax,ymin,ymax, with each minimum below its maximum."),
        };
        double[]? nodes = Numbers(parsed.GetValue(size));
        if (nodes is null)
        {
            return MapGrid.Over(x, y, UsualNodes);
        }

        Require.That(
            nodes.Length <= 2 && nodes.All(count => count >= 2 && double.IsInteger(count)),
            "--grid takes the nodes along each input, two or more, as in 200x100.");
        return nodes[0] * nodes[^1] <= MapGrid.MaxNodes
            ? new MapGrid(x, y, (int)nodes[0], (int)nodes[^1])
            : throw new InvalidInputException(
                $"--grid asks for {nodes[0] * nodes[^1]:N0} nodes, and the limit is {MapGrid.MaxNodes:N0}. Map it in parts with --extent.");
    }

    private static double[]? Numbers(string? text) => text?.Split([',', 'x', 'X'])
        .Select(part => double.TryParse(part, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && Math.Abs(value) < 1e50
            ? value
            : double.NaN).ToArray();
}
