using SoftSensor.Calibration.Tables;
using SoftSensor.Kriging;

namespace SoftSensor.Calibration.Aligning;

/// <summary>Decides what each column is between its samples, and says so.</summary>
internal sealed class Gaps
{
    // A signal that is sampled by the clock may miss this many steps, as in a sensor. One that is not may be silent for longer.
    private const double StepsCrossed = 3, LongStepsCrossed = 10;

    // Where fewer of the rows lie between a regular signal's samples, the way across matters too little to ask the outputs.
    private const double SlowShare = 0.3;

    // A few empty cells are no way of compressing a signal.
    private const int LeastBlanks = 20;
    private const int NamesListed = 8, MaxWitnesses = 3;

    private readonly Log log;
    private readonly Between? chosen;
    private readonly bool[] hasInput;

    public Gaps(Log log, LogOptions options)
    {
        (this.log, chosen) = (log, options.Between);
        hasInput = [.. Enumerable.Range(0, log.Seconds.Length).Select(log.HasInput)];
        Plan?[] plans = [.. log.Columns.Select(column => chosen == Between.None || column.Role == Role.Output ? null : PlanFor(column))];
        plans = Array.ConvertAll(plans, plan => plan is not null && Filled(plan, Between.Hold).FillsAny() ? plan : null);
        Dictionary<string, Between> known = LogRecipe.Of(options.Model)?.Found ?? [];
        foreach (Plan plan in plans.OfType<Plan>())
        {
            plan.Way = plan.Column.Role != Role.Input || plan.Pace.HoldsWords ? Between.Hold
                : chosen ?? (known.TryGetValue(plan.Column.Name, out Between way) ? way : null);
        }

        AskOutputs(plans);
        Columns = [.. log.Columns.Zip(plans, (column, plan) => plan is null ? column : column with { Cells = Filled(plan, plan.Settled) })];
        Plan[] inputs = [.. plans.OfType<Plan>().Where(plan => plan.Column.Role == Role.Input)];
        Found = inputs.Where(plan => chosen is null && plan.IsInQuestion).DistinctBy(plan => plan.Column.Name)
            .ToDictionary(plan => plan.Column.Name, plan => plan.Settled);
        Notes = [.. inputs.Where(plan => chosen is null && IsWorthSaying(plan))
            .GroupBy(plan => (plan.Settled, plan.Way is null && plan.IsCompressed)).Select(Describe)];
    }

    public Column[] Columns { get; }

    /// <summary>What was decided for the inputs that have long gaps.</summary>
    public Dictionary<string, Between> Found { get; }

    public CalibrationWarning[] Notes { get; }

    private static bool IsSlow(ColumnCells cells) => cells.CountBlanks() > SlowShare * cells.Count;

    private FilledCells Filled(Plan plan, Between way) => new(plan.Column, log, way == Between.Line ? plan.Line : plan.Hold);

    private bool IsWorthSaying(Plan plan) => plan.IsCompressed || (!plan.Pace.HoldsWords && Filled(plan, plan.Settled).FillsAny());

    private Plan? PlanFor(Column column)
    {
        (ColumnCells cells, var placed) = (column.Cells, column.Cells as PlacedCells);
        var pace = new Pace(log, column, hasInput);
        bool isInput = column.Role == Role.Input, isOwnTable = placed is null && !column.IsSignal;
        if (!column.IsSignal && (!isInput || (chosen is null && (pace.IsDense || pace.Blanks < LeastBlanks))))
        {
            // Only the rows of another file, or of a laboratory, lie between its samples.
            var across = new Bridge(
                row => cells.IsBlank(row) && (!hasInput[row] || placed?.Has(row) == false),
                pace.LongStep * (isOwnTable ? Pace.LosesSample : StepsCrossed), isOwnTable ? 0 : pace.Step, IsLine: false);
            return new Plan(column, pace, across, IsCompressed: false) { IsInQuestion = !isOwnTable && IsSlow(cells) };
        }

        if (chosen is null && isInput && pace.IsRegular)
        {
            // A slow column among faster ones is held by the sensor itself, as it will be live.
            var steps = new Bridge(cells.IsBlank, StepsCrossed * pace.Step, pace.Step, IsLine: false);
            return isOwnTable ? null : new Plan(column, pace, steps, IsCompressed: false) { IsInQuestion = IsSlow(cells) };
        }

        return new Plan(column, pace, new(cells.IsBlank, double.MaxValue, Overhang(placed) + pace.Step, IsLine: false), IsCompressed: true);
    }

    /// <summary>For how long a column's file goes on after its last sample.</summary>
    private double Overhang(PlacedCells? placed) => placed is null ? double.PositiveInfinity : log.Recordings
        .Select(recording => recording.Rows).Where(rows => !Array.TrueForAll(rows, placed.IsBlank))
        .Select(rows => log.Seconds[rows.Last(placed.Has)] - log.Seconds[rows.Last(row => !placed.IsBlank(row))]).DefaultIfEmpty().Max();

    private void AskOutputs(Plan?[] plans)
    {
        Plan[] open = [.. plans.OfType<Plan>().Where(plan => plan is { Way: null, IsInQuestion: true })];
        if (open.Length == 0)
        {
            return;
        }

        // Where no output is named, the column that is measured most often stands in.
        Column[] outputs = Array.FindAll(log.Columns, column => column.Role == Role.Output) is [_, ..] named ? named
            : [log.Columns.MinBy(column => column.Cells.CountBlanks())!];
        int[] inputs =
            [.. Enumerable.Range(0, plans.Length).Where(at => log.Columns[at].Role == Role.Input && !outputs.Contains(log.Columns[at]))];
        Witness[] witnesses = [.. outputs.Select(output => Witness.Of(log, output)).OfType<Witness>().Take(MaxWitnesses)];
        double step = Order.Median(open.Select(plan => plan.Pace.Step));
        Between?[] found = witnesses is [] ? [] : HoldOrLine.Of(witnesses, step, inputs.Select(Ways));
        foreach ((int input, Between? way) in inputs.Zip(found).Where(pair => open.Contains(plans[pair.First])))
        {
            plans[input]!.Way = way;
        }

        (double[], double[]) Ways(int input)
        {
            (Plan? plan, double[] samples) = (plans[input], log.Columns[input].TrySamples() ?? new double[log.Seconds.Length]);
            double[] Way(Between way) => plan is null ? samples : Filled(plan, open.Contains(plan) ? way : plan.Settled).Fill([.. samples]);

            // A row that only holding reaches is no evidence against a line.
            double[] held = Way(Between.Hold);
            return (held, [.. Way(Between.Line).Zip(held, (lined, kept) => double.IsNaN(lined) ? kept : lined)]);
        }
    }

    private CalibrationWarning Describe(IGrouping<(Between Way, bool IsGuess), Plan> plans)
    {
        string names = string.Join(", ", plans.Take(NamesListed).Select(plan => plan.Column.Name))
            + (plans.Count() > NamesListed ? $" and {plans.Count() - NamesListed} more" : "");
        string why = plans.Key.IsGuess ? ", although the data do not show whether that is right"
            : plans.All(plan => plan.Way is not null && plan.IsCompressed) ? ", which suits the data best" : "";
        return new(TableWarningCodes.BetweenSamples, plans.Key.Way == Between.Line
            ? $"{log.Source}: the values of {names} were interpolated between samples{why}. To hold them, give LogOptions.Between hold."
            : $"{log.Source}: the values of {names} were held from each sample to the next{why}. "
                + "To interpolate them, give LogOptions.Between line.");
    }

    private sealed record Plan(Column Column, Pace Pace, Bridge Hold, bool IsCompressed)
    {
        /// <summary>Whether its gaps are long or many enough for the outputs to be asked.</summary>
        public bool IsInQuestion { get; init; } = IsCompressed;

        /// <summary>The way that the user, the model or the outputs have settled.</summary>
        public Between? Way { get; set; }

        public Between Settled => Way ?? (IsCompressed || Pace.IsStepwise ? Between.Hold : Between.Line);

        /// <summary>A signal that moves between its samples has gone on moving after its last.</summary>
        public Bridge Line =>
            new(Hold.IsGap, IsCompressed ? LongStepsCrossed * Pace.LongStep : Hold.Reach, Math.Min(Hold.Tail, Pace.Step / 2), IsLine: true);
    }
}
