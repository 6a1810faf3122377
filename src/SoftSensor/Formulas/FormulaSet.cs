namespace SoftSensor.Formulas;

/// <summary>
/// The formulas round a fitted model: those that make its inputs from a reading, and those that make further outputs from its
/// estimates. They all read one list of values: the whole model's inputs, its condition columns, and the fitted outputs.
/// </summary>
internal sealed class FormulaSet
{
    /// <summary>A formula holds beyond the calibration, so only a value this many times its size or range outside is doubted.</summary>
    private const double MaxRangesOutside = 3;

    /// <summary>A ratio may look normal in a plant that stands still. So a source is doubted below this share of its least.</summary>
    private const double StandstillShare = 0.1;

    private readonly Definition[] ofInputs, further;
    private readonly string[] names;

    /// <param name="fitted">A model without formulas.</param>
    /// <param name="texts">The definitions. One that names a fitted output says how that is measured.</param>
    /// <param name="known">What is known of the inputs that only formulas use.</param>
    /// <param name="delays">How late the columns were logged.</param>
    /// <exception cref="InvalidInputException">A definition has a mistake, or does not suit the model.</exception>
    public FormulaSet(SensorModel fitted, IReadOnlyList<string> texts, IEnumerable<Quantity> known, Dictionary<string, double> delays)
    {
        (Fitted, All) = (fitted, Definition.ReadAll(texts, fitted.Outputs.Select(output => output.Name)));
        ofInputs = [.. All.Where(one => fitted.Inputs.Any(input => one.Defines(input.Name)))];
        further = [.. All.Except(ofInputs).Where(one => !IsOutput(one.Name))];
        Quantity[] described = [.. fitted.Inputs, .. known, .. fitted.ConditionColumns];
        Quantity[] inputs = [.. fitted.Inputs.Where(input => !ofInputs.Any(one => one.Defines(input.Name)))
            .Concat(ofInputs.Concat(further).SelectMany(one => one.Sources).Where(name => !IsOutput(name))
                .Select(name => described.FirstOrDefault(quantity => IsNamed(quantity, name)) ?? new Quantity(name)))
            .DistinctBy(input => input.Name, StringComparer.OrdinalIgnoreCase)];
        Quantity[] columns = [.. fitted.ConditionColumns.Where(column => !inputs.Any(input => IsNamed(input, column.Name)))];
        Quantity[] values = [.. inputs, .. columns, .. fitted.Outputs];
        foreach (Definition one in All)
        {
            string? text = one.Sources.FirstOrDefault(name => values.Any(value => IsNamed(value, name) && value.Levels is not null));
            one.Require(text is null, $"uses '{text}', which holds text");
            one.Require(
                !one.Steps.Any(step => step is { Operation: Operation.Number, Name: { } pi } && values.Any(value => IsNamed(value, pi))),
                $"uses {FormulaParser.Pi}, which is also a name in this model. Put the name in double quotes, or write the number out");
            one.Require(!columns.Any(column => one.Defines(column.Name)), "has the name of a condition's column. Give it another");
        }

        Array.ForEach(ofInputs, one => RequireNoOutput(one, IsOutput));
        names = [.. values.Select(value => value.Name)];
        IEnumerable<KeyValuePair<string, string>> provenance =
            fitted.Provenance.UnionBy(Provenance(All).Select(line => KeyValuePair.Create(line.Label, line.Text)), line => line.Key);
        Header = new ModelHeader(inputs, fitted.Outputs.Concat(further.Select(one => one.Quantity)), provenance)
        {
            FormatVersion = ModelHeader.NewestFormat,
            TimeColumn = fitted.TimeColumn,
            RunColumn = fitted.RunColumn,
            Delays = delays,
            Recipe = fitted.Header.Recipe,
            Conditions = fitted.Conditions,
            OwnConditions = [.. fitted.Conditions.Where(condition => columns.Any(column => IsNamed(column, condition.Column)))],
            Formulas = [.. All.Select(one => one.Text)],
            Fitted = fitted,
        };

        bool IsOutput(string name) => fitted.Outputs.Any(output => IsNamed(output, name));
    }

    public SensorModel Fitted { get; }

    /// <summary>The whole model's.</summary>
    public ModelHeader Header { get; }

    public Definition[] All { get; }

    /// <summary>Some rows of the calibration for each input that it had, the most typical row first. Empty if none were kept.</summary>
    public Dictionary<string, double[]> Samples { get; set; } = [];

    public static FormulaSet? Of(SensorModel model) => (model as IHasFormulas)?.FormulaSet;

    public static IEnumerable<(string Label, string Text)> Provenance(IEnumerable<Definition> definitions) =>
        definitions.Select(one => ($"formula {one.Name}", one.Text));

    public static void RequireNoOutput(Definition input, Func<string, bool> isOutput)
    {
        string? output = input.Sources.FirstOrDefault(isOutput);
        input.Require(output is null, $"makes an input, so it cannot use the output '{output}', which a sensor is not given");
    }

    /// <summary>What makes each of the fitted model's inputs and condition columns. Most only copy a value.</summary>
    public Formula[] CompileReading() => [.. Fitted.Inputs.Concat(Fitted.ConditionColumns).Select(input => new Formula(
        ofInputs.FirstOrDefault(one => one.Defines(input.Name))?.Steps ?? [new Step(Operation.Name, Name: input.Name)], names))];

    /// <summary>What makes each of the outputs that follow the fitted ones.</summary>
    public Formula[] CompileOutputs() => [.. further.Select(one => new Formula(one.Steps, names))];

    /// <summary>The values that are not doubted, for each input that only formulas use and that the calibration had.</summary>
    public IEnumerable<(int Input, double Least, double Most)> SourceRanges() => Header.Inputs.Index()
        .Where(input => Samples.ContainsKey(input.Item.Name) && !Fitted.Inputs.Contains(input.Item))
        .Select(input =>
        {
            (string name, double least, double most) = (input.Item.Name, Samples[input.Item.Name].Min(), Samples[input.Item.Name].Max());
            double margin = MaxRangesOutside * Math.Max(most - least, Math.Abs(most));
            bool makesInput = ofInputs.Any(one => one.Sources.Contains(name, StringComparer.OrdinalIgnoreCase));
            return (input.Index, makesInput && least > StandstillShare * most ? StandstillShare * least : least - margin, most + margin);
        });

    /// <summary>Turns one of the fitted model's readings, or one row of the samples, into a reading of the whole model.</summary>
    public double[] Reading(double[] ofFitted, int row) =>
    [
        // An input of which nothing is known is given 1, which changes no product.
        .. Header.Inputs.Select((input, at) =>
            Samples.GetValueOrDefault(input.Name)?[row] ?? (Fitted.Inputs.ElementAtOrDefault(at) == input ? ofFitted[at] : 1)),
    ];

    private static bool IsNamed(Quantity quantity, string name) => quantity.Name.Equals(name, StringComparison.OrdinalIgnoreCase);
}

/// <summary>A kind of model that may have formulas.</summary>
internal interface IHasFormulas
{
    FormulaSet? FormulaSet { get; }
}
