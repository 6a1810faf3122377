namespace SoftSensor.Inputs;

/// <summary>
/// Turns a reading into a model's coordinates. A number stays as it is. A text input, given as its level's index, becomes
/// indicators in its place: one for two levels, and otherwise one for each, so that no level lies between two others.
/// </summary>
internal sealed class LevelEncoding
{
    private const int NoLevel = -1;

    private readonly IReadOnlyList<Quantity> inputs;
    private readonly (int Input, int Level)[] coordinates;

    public LevelEncoding(IReadOnlyList<Quantity> inputs)
    {
        this.inputs = inputs;
        coordinates = [.. inputs.SelectMany((input, index) => IndicatedLevels(input).Select(level => (index, level)))];
    }

    /// <summary>The count of coordinates.</summary>
    public int Width => coordinates.Length;

    public int InputOf(int coordinate) => coordinates[coordinate].Input;

    /// <summary>The level that a coordinate indicates, or -1 for a number.</summary>
    public int LevelOf(int coordinate) => coordinates[coordinate].Level;

    public bool IsIndicator(int coordinate) => coordinates[coordinate].Level != NoLevel;

    /// <summary>The input's name, with the level for an indicator, as in <c>fuel=diesel</c>.</summary>
    public string Name(int coordinate) => inputs[InputOf(coordinate)] is var input && IsIndicator(coordinate)
        ? $"{input.Name}={input.Levels![coordinates[coordinate].Level]}"
        : input.Name;

    /// <summary>One coordinate of a reading. A missing input stays NaN.</summary>
    public double At(ReadOnlySpan<double> reading, int coordinate) => At(reading[coordinates[coordinate].Input], coordinate);

    /// <summary>The same from the value of its input.</summary>
    public double At(double value, int coordinate) =>
        coordinates[coordinate].Level is not NoLevel and int level && !double.IsNaN(value) ? (value == level ? 1 : 0) : value;

    /// <summary>The reading that has these coordinates.</summary>
    public double[] Collapse(ReadOnlySpan<double> point)
    {
        double[] reading = new double[inputs.Count];
        for (int coordinate = 0; coordinate < coordinates.Length; coordinate++)
        {
            (int input, int level) = coordinates[coordinate];
            reading[input] += level == NoLevel ? point[coordinate] : level * Math.Round(point[coordinate]);
        }

        return reading;
    }

    private static IEnumerable<int> IndicatedLevels(Quantity input) => input.Levels?.Count switch
    {
        null => [NoLevel],
        2 => [1],
        int count => Enumerable.Range(0, count),
    };
}
