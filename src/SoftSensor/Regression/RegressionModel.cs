using System.Text.Json;
using SoftSensor.Inputs;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Regression;

/// <summary>A model fitted to a table: kriging models for each output, over inputs that they all scale alike.</summary>
internal sealed class RegressionModel : SensorModel
{
    public const string KindName = "regression";

    /// <summary>The most coordinates. A number is one, and a text input up to one for each level.</summary>
    public const int MaxInputs = 100;
    public const int MaxOutputs = 100;

    /// <summary>The most points that one kriging model holds. It bounds the time of an estimate, whatever the table's size.</summary>
    public const int MaxPoints = 2000;

    /// <summary>The most variables in cokriging, the output included.</summary>
    public const int MaxVariables = 4;
    public const int MaxBlockPoints = 256;
    public const int MaxCovarianceTerms = 8;
    public const int MaxTrendTerms = 500;
    public const int MaxTrendDegree = 3;

    private readonly CompiledOutput[] compiled;

    /// <param name="header">Names the inputs and outputs.</param>
    /// <param name="columns">What the table said of each coordinate of the <see cref="LevelEncoding"/>.</param>
    /// <param name="outputs">The model of each output.</param>
    public RegressionModel(ModelHeader header, IReadOnlyList<InputColumn> columns, IReadOnlyList<OutputModel> outputs)
        : base(header)
    {
        (Encoding, Columns) = (new LevelEncoding(header.Inputs), columns);
        compiled = new CompiledOutput[outputs.Count];
        Cores.For(outputs.Count, output => compiled[output] = new CompiledOutput(outputs[output]));
    }

    public LevelEncoding Encoding { get; }

    /// <summary>One for each coordinate.</summary>
    public IReadOnlyList<InputColumn> Columns { get; }

    public IReadOnlyList<CompiledOutput> Compiled => compiled;

    /// <summary>How the inputs move together. Files of format 1 do not say.</summary>
    public InputRelations? Relations { get; init; }

    internal override string Kind => KindName;

    internal override CalibrationSpread Spread => new(
        [.. Inputs.Select((_, input) => SpreadOf(input))],
        [.. compiled.Select(output => output.Stored.Combiner.Scaling.Spread)]);

    public override Estimator CreateEstimator() => new RegressionEstimator(this, replaces: false);

    /// <summary>Each input's range: the part that every output's domain holds.</summary>
    public InputRange[] Ranges()
    {
        InputRange[] ranges = [.. Inputs.Select(_ => InputRange.Unbounded)];
        foreach ((int coordinate, InputColumn column) in Columns.Index().Where(column => !Encoding.IsIndicator(column.Index)))
        {
            double lower = column.Scaling.Restore(compiled.Max(output => output.Stored.Domain.Lower[coordinate]));
            double upper = column.Scaling.Restore(compiled.Min(output => output.Stored.Domain.Upper[coordinate]));
            ranges[Encoding.InputOf(coordinate)] = InputRange.Of(lower, upper, column.Least, column.Greatest, column.Scaling.Scale);
        }

        return ranges;
    }

    internal override Estimator CreateEstimator(SensorOptions options) => options.Replace && Relations is null
        ? throw new ArgumentException(
            "SensorOptions.Replace needs to know how the inputs move together, which this older model file does not say. Fit it again.")
        : new RegressionEstimator(this, options.Replace);

    internal override bool IsNonNegative(int output) => compiled[output].Stored.Combiner.IsNonNegative;

    internal override double[] TypicalReading() => Encoding.Collapse([.. Columns.Select(column => column.Typical)]);

    internal override void WriteParameters(Utf8JsonWriter writer) => new RegressionWriter(writer).Write(this);

    // Neighbouring levels are no more alike than any others, so each lies a whole unit from the next.
    private ColumnSpread SpreadOf(int input) => Inputs[input].Levels is { } levels
        ? new ColumnSpread((levels.Count - 1) / 2.0, 1)
        : Columns.Where((_, coordinate) => Encoding.InputOf(coordinate) == input).Single().Scaling.Spread;
}

/// <summary>One coordinate as the calibration table had it.</summary>
/// <param name="Scaling">Takes it to the model's scale.</param>
/// <param name="Least">Its least value.</param>
/// <param name="Greatest">Its greatest value.</param>
/// <param name="Typical">Its value in the row nearest the middle of the data.</param>
internal sealed record InputColumn(Scaling Scaling, double Least, double Greatest, double Typical);
