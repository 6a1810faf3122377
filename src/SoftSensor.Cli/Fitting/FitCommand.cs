using System.CommandLine;
using System.Text.Json;
using SoftSensor.Calibration.Fitting;
using SoftSensor.Calibration.Tables;
using SoftSensor.Calibration.Validation;
using SoftSensor.Cli.Terminal;
using SoftSensor.Storage;

namespace SoftSensor.Cli.Fitting;

internal sealed class FitCommand : Command
{
    private const string Advice = " Run 'softsensor diagnose' for details, and give --exclude for rows that you know to be wrong.";
    private const string LogAdvice = " Run 'softsensor diagnose --time' for details, and empty the cells that you know to be wrong.";

    private readonly Option<string[]> inputs = CommonOptions.Names(
        "--inputs", "Estimate from these columns. \"*\" means all other columns, \"T_*\" is a pattern, and !name leaves one out.");
    private readonly Option<string[]> outputs = CommonOptions.Names("--outputs", "Estimate these columns.");
    private readonly Option<string[]> define =
        CommonOptions.Define("Calculate a column to name in --inputs or --outputs. If neither names it, it becomes a derived output.");
    private readonly Option<string> modelPath = CommonOptions.Out("Write the model to this file.");

    private readonly Option<string> memory = Choices.Of(
        "--memory", "Let estimates depend on past readings (auto), or only on the present one (none). [default: auto]", "auto", "none");

    private readonly Option<bool> select =
        new("--select") { Description = "Leave out the inputs that do not improve the model. Readings then need not hold them." };

    private readonly Option<bool> compact =
        new("--compact") { Description = "Make the smallest steady model that scores nearly as well, for fast loops and exported C." };

    private readonly Option<bool> keepFaults =
        new("--keep-faults") { Description = "Keep clearly faulty output values, such as those of a frozen analyser, in the fit." };

    private readonly Option<string[]> signed =
        CommonOptions.Names("--signed", "Let these outputs' estimates go below 0, although no value in the table does.", required: false);

    private readonly Option<string[]> nonNegative =
        CommonOptions.Names("--non-negative", "Never estimate these outputs below 0, although some values are negative.", required: false);

    private readonly Option<int> seed =
        Flag.Of<int>("--seed", "Seed the random choice of the rows on which a large table's model is tuned. [default: 0]", "N")
            .Within(int.MinValue, int.MaxValue);

    private readonly Option<bool> json = CommonOptions.Json();
    private readonly Option<string> report = CommonOptions.Report();
    private readonly OutputGuard guard;
    private readonly RowOptions rows = new();
    private readonly MethodOptions method = new();
    private readonly LogFlags log;
    private readonly TableArgument tableArgument;

    public FitCommand()
        : base("fit", "Fit a model to steady points or to logs, and print its cross-validated scores.")
    {
        Array.ForEach<Option>([inputs, outputs, modelPath, report, json], Add);
        log = new LogFlags(this, hasModel: false);
        this.AddGroup(LogFlags.Title, memory, keepFaults);
        this.AddGroup("Choosing rows and columns", [select, define, .. rows.All]);
        this.AddGroup("Adjusting the model", compact, signed, nonNegative, seed);
        method.AddTo(this);
        tableArgument = new TableArgument(this, log);
        guard = new OutputGuard(this);
        this.WithExamples(
            "softsensor fit bench.csv --inputs speed,fuel_mass,egr --outputs NOx,CO --out engine.json --report fit.html",
            "softsensor fit monday.mf4 tuesday.mf4 --time time --inputs speed,load --outputs NOx --out transient.json",
            "softsensor fit plant.csv lab.csv --join --time Timestamp --time Sampled --inputs \"TI*\" --outputs purity --out lab.json",
            "softsensor fit bench.csv --define \"ratio = air / fuel\" --inputs speed,ratio --outputs NOx --out engine.json",
            "softsensor fit bench.csv --inputs fuel_mass,egr --outputs NOx --where speed=2000 --method gp --out local.json",
            "softsensor fit soil.csv --inputs x,y --outputs zinc --covariance spherical+nugget --distance raw --out zinc.json");
        SetAction((parsed, cancellation) => Task.Run(() => Run(parsed, cancellation), cancellation));
    }

    private static void WriteJson(Utf8JsonWriter writer, FitResult result)
    {
        writer.WriteNumber("rows", result.RowCount);
        writer.WriteTexts("inputs", result.Model.Inputs.Select(input => input.Name));
        writer.WriteTexts("droppedInputs", result.DroppedInputs);
        writer.WriteObjects("outputs", result.Model.Fitted.Outputs.Index(), output =>
        {
            writer.WriteScores(output.Item, result.Scores[output.Index]);
            writer.WriteFigures("suspectRows", [.. result.SuspectRows[output.Index]]);
            if (result.Baselines.ElementAtOrDefault(output.Index) is { } baselines)
            {
                writer.WriteFigure("rmseIfLinear", baselines.Linear);
                writer.WriteFigure("rmseOfMean", baselines.Mean);
            }
        });
    }

    private static void WriteScores(TextWriter output, FitResult result)
    {
        if (result.Baselines is [])
        {
            output.WriteLine(Title(result.ScoredBy));
            output.WriteTable(ScoreTable.Header, result.Model.Outputs.Zip(result.Scores, ScoreTable.Row));
            return;
        }

        output.WriteLine("Scores on stretches of the log left out, allowing for drift:");
        output.WriteTable([.. ScoreTable.Header, "RMSE if linear", "RMSE of the mean"], result.Baselines.Select((simpler, at) => (string[])[
            .. ScoreTable.Row(result.Model.Outputs[at], result.Scores[at]), Figures.Round(simpler.Linear), Figures.Round(simpler.Mean)]));
    }

    private static string Title(HoldOut holdOut) => holdOut switch
    {
        HoldOut.Rows => "Leave-one-out scores:",
        HoldOut.Repeats => "Scores with each operating point left out whole:",
        _ => "Scores on stretches of the log left out:",
    };

    private void Run(ParseResult parsed, CancellationToken cancellation)
    {
        string path = parsed.GetRequiredValue(modelPath);
        string? reportPath = parsed.GetValue(report);
        guard.Check(parsed, tableArgument.Paths(parsed), (path, FileKind.Model), (reportPath, FileKind.Report));
        FitResult result = Fit(parsed, cancellation);
        result.Model.Save(path);
        string advice = log.Time(parsed) is null ? Advice : LogAdvice;
        parsed.Warn(result.CodedWarnings.Select(
            warning => warning.Code == FitWarningCodes.SuspectRows ? new(warning.Code, warning.Message + advice) : warning));
        if (result.IdleInputs is [_, ..] idle && !parsed.GetValue(select))
        {
            parsed.Note($"These inputs hardly move any output, and could be dropped: {string.Join(", ", idle)}. "
                + "--select leaves out the inputs that do not help.");
        }

        if (result.Model.Formulas is not [])
        {
            static string List(IEnumerable<Quantity> quantities) => string.Join(", ", quantities.Select(quantity => quantity.Name));
            parsed.Note($"With its formulas the model takes {List(result.Model.Inputs)}, and gives {List(result.Model.Outputs)}.");
        }

        parsed.Save(report, result.SaveReport);
        parsed.Print(json, writer => WriteJson(writer, result), output =>
        {
            WriteScores(output, result);
            parsed.Note($"Wrote {path}{(reportPath is null ? "" : $" and {reportPath}")}.");
        });
    }

    private FitResult Fit(ParseResult parsed, CancellationToken cancellation)
    {
        using var progress = new ProgressLine(parsed);
        var options = new FitOptions(parsed.GetRequiredValue(inputs), parsed.GetRequiredValue(outputs))
        {
            Kriging = method.Read(parsed),
            Time = log.Time(parsed),
            Run = log.Run(parsed),
            Memory = parsed.GetChoice<FitMemory>(memory) ?? FitMemory.Auto,
            Select = parsed.GetValue(select),
            Compact = parsed.GetValue(compact),
            KeepFaults = parsed.GetValue(keepFaults),
            Define = parsed.GetValue(define) ?? [],
            Where = rows.Where(parsed),
            Signed = parsed.GetValue(signed) ?? [],
            NonNegative = parsed.GetValue(nonNegative) ?? [],
            Seed = parsed.GetValue(seed),
            Progress = progress,
        };
        Table[] tables =
            tableArgument.ReadAll(parsed, tableArgument.Options(parsed) with { Columns = options.ColumnsNeeded() }, options.ToLogOptions());
        return ModelFitter.FitAll(tables, options with { Exclude = rows.Exclude(parsed, tables) }, cancellation);
    }
}
