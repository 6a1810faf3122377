using System.CommandLine;
using SoftSensor.Calibration;
using SoftSensor.Calibration.Behaviour;
using SoftSensor.Calibration.Optimising;
using SoftSensor.Calibration.Tables;
using SoftSensor.Cli.Terminal;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Cli.Exploring;

internal sealed class OptimiseCommand : Command
{
    private const string Infeasible = "infeasible";
    private const int MaxPoints = 10_000, RowsExplained = 5;

    // Independent searches for a single answer, and for each of many.
    private const int FullEffort = 6, EffortForEach = 2;

    private readonly Argument<string> modelPath = new("MODEL") { Description = "A model file from 'fit'." };
    private readonly Option<string> minimise = new("--minimise", "--minimize")
    {
        Description = "Make this output as low as possible.",
        HelpName = "y",
    };

    private readonly Option<string> maximise = new("--maximise", "--maximize")
    {
        Description = "Make this output as high as possible.",
        HelpName = "y",
    };

    private readonly Option<string[]> limits = Flag.Of<string[]>(
        "--limit", "Keep an output or an input within a limit, such as \"smoke<=1.2\" or egr=5..20. Repeat for more.", "condition");

    private readonly Option<string[]> at = CommonOptions.Names("--at", "Hold inputs, as in speed=2000,fuel_mass=25.", required: false);
    private readonly Option<string> points = Flag.Of<string>(
        "--points", "Optimise at each row of this table, whose columns fix some of the inputs. The result is a calibration map.", "TABLE");

    private readonly Option<bool> useEstimate =
        Flag.Of<bool>("--use-estimate", "Require only the estimate to meet the limits. By default its whole 95% interval must.");

    private readonly Option<string> tradeOff =
        Flag.Of<string>("--trade-off", "Print the best settings for a series of ever lower limits on this second output.", "z");

    private readonly Option<string> picture = Flag.Of<string>("--picture", "Also draw the trade-off.").SvgOnly();
    private readonly OutputGuard guard;
    private readonly TableFlags tableFlags;

    public OptimiseCommand()
        : base("optimise", "Find the input settings that minimise or maximise an output, where the model's quality is good.")
    {
        Aliases.Add("optimize");
        at.HelpName = "x=1";
        Add(modelPath);
        Array.ForEach<Option>([minimise, maximise, limits, at, points, useEstimate, tradeOff, picture], Add);
        (guard, tableFlags) = (new OutputGuard(this), new TableFlags(this));
        this.WithExamples(
            "softsensor optimise engine.json --minimise NOx --limit \"smoke<=0.5\" --at speed=2000 --at fuel_mass=25",
            "softsensor optimise engine.json --minimise NOx --limit \"CO<=200\" --points operating-points.csv > map.csv",
            "softsensor optimise engine.json --minimise NOx --at speed=2000,fuel_mass=25 --trade-off smoke --picture trade-off.svg");
        SetAction((parsed, cancellation) => Task.Run(() => Run(parsed, cancellation), cancellation));
    }

    private static void Print(TextWriter output, SensorModel model, IEnumerable<(InputSpan[] Spans, Setting Best)> rows)
    {
        var csv = new CsvWriter(output);
        csv.Header(model.Inputs.Select(input => input.Name), model);
        foreach ((InputSpan[] spans, Setting best) in rows)
        {
            foreach ((InputSpan span, double value) in spans.Zip(best.Inputs))
            {
                double shown = best.IsFeasible || span.Least == span.Greatest ? value : double.NaN;
                _ = span.Quantity.Levels is { } levels
                    ? csv.Text(shown >= 0 && shown < levels.Count ? levels[(int)shown] : "")
                    : csv.Number(shown);
            }

            csv.Estimates(best.IsFeasible ? best.Estimates : [.. best.Estimates.Select(_ => Estimate.None)]);
            Quality quality = best.IsFeasible ? Quality.Good : Quality.Bad;
            csv.Quality(quality, best.IsFeasible ? [] : [Infeasible]).Qualities(quality, model).EndRow();
        }
    }

    private static void RunMap(ParseResult parsed, SensorModel model, Goal goal, InputSpan[][] rows, CancellationToken cancellation)
    {
        Require.That(rows.Length is > 0 and <= MaxPoints, $"--points takes from 1 to {MaxPoints} rows, not {rows.Length}.");
        SettingSearch SearchAt(int row) => new(model, rows[row], EffortForEach, cancellation);
        Setting[] best = parsed.WithProgress(progress => Cores.Map(rows.Length, row =>
        {
            progress.Report($"Optimising point {row + 1} of {rows.Length}");
            return SearchAt(row).Best(goal);
        }));
        int[] failed = [.. Enumerable.Range(0, rows.Length).Where(row => !best[row].IsFeasible)];
        string[] reasons =
            [.. failed.Take(RowsExplained).Select(row => $"At row {row + 1} {SearchAt(row).WhyInfeasible(goal, best[row])}.")];
        Require.That(failed.Length < rows.Length, $"Nothing is feasible at any point. {string.Join(' ', reasons)}");
        Print(parsed.Output(), model, rows.Zip(best));
        parsed.Warn(failed is [] ? [] : reasons.Prepend($"Nothing is feasible at {failed.Length} of the {rows.Length} points."));
    }

    private void Run(ParseResult parsed, CancellationToken cancellation)
    {
        (string? least, string? most, string? table) = (parsed.GetValue(minimise), parsed.GetValue(maximise), parsed.GetValue(points));
        string? problem = least is null == most is null ? "Give one of --minimise and --maximise, with the name of an output."
            : parsed.GetValue(tradeOff) is not null && table is not null
                ? "--trade-off is for one operating point, so give --at and not --points."
            : parsed.GetValue(tradeOff) is null && parsed.GetValue(picture) is not null
                ? "--picture draws a trade-off, so it needs --trade-off."
            : null;
        string path = problem is null ? parsed.GetRequiredValue(modelPath) : throw new InvalidInputException(problem);
        guard.Check(parsed, [path, table], (parsed.GetValue(picture), FileKind.Picture));
        SensorModel model = SensorModel.Load(path);
        var request = new OptimiseRequest(model);
        Array.ForEach(parsed.GetValue(limits) ?? [], text => request.Add(limits.Name, text, holdsInput: false));
        Array.ForEach(parsed.GetValue(at) ?? [], text => request.Add(at.Name, text, holdsInput: true));
        int output = least is null ? request.Output(maximise.Name, most!) : request.Output(minimise.Name, least);
        var goal = new Goal(output, least is null ? -1 : 1, request.Limits, ByInterval: !parsed.GetValue(useEstimate));
        if (table is null)
        {
            RunAtPoint(parsed, model, goal, request, cancellation);
            return;
        }

        TableOptions options = tableFlags.Options(parsed.CommandResult) with { PercentAsFraction = model.Fitted.FormatVersion == 1 };
        RunMap(parsed, model, goal, request.At(tableFlags.Read(parsed, [table], options)), cancellation);
    }

    private void RunAtPoint(ParseResult parsed, SensorModel model, Goal goal, OptimiseRequest request, CancellationToken cancellation)
    {
        int? other = parsed.GetValue(tradeOff) is { } name ? request.Output(tradeOff.Name, name) : null;
        Require.That(other != goal.Output, $"{tradeOff.Name} needs a second output, and not the one that is optimised.");
        var search = new SettingSearch(model, request.Spans, other is null ? FullEffort : EffortForEach, cancellation);
        Setting best = search.Best(goal);
        if (!best.IsFeasible)
        {
            string advice = goal.ByInterval && best.Quality == Quality.Good
                ? " Limits must hold for the whole interval unless you give --use-estimate."
                : "";
            throw new InvalidInputException($"Nothing is feasible: {search.WhyInfeasible(goal, best)}.{advice}");
        }

        Setting[] found = other is null ? [best] : TradeOff.Between(search, goal, other.Value, best);
        parsed.SavePicture(picture, () => TradeOff.Picture(model, goal, other!.Value, found));
        Print(parsed.Output(), model, found.Select(setting => (request.Spans, setting)));
    }
}
