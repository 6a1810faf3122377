using SoftSensor.Calibration.Fitting.Options;
using SoftSensor.Calibration.Tables;
using SoftSensor.Formulas;
using SoftSensor.Storage;

namespace SoftSensor.Calibration.Fitting.Data;

/// <summary>Puts a fit's formulas round its model, with some rows that show where the inputs of those formulas lay.</summary>
internal static class FormulaFit
{
    private const int SampleRows = 100;

    public static IEnumerable<CalibrationWarning> Warnings(TableStack tables, FitOptions options)
    {
        (FitFormulas defined, Table first) = (new FitFormulas(options), tables.Tables[0]);
        foreach (string name in defined.All.SelectMany(one => one.Sources).Distinct().Where(name => !first.HasColumn(name)))
        {
            yield return new(FitWarningCodes.Formula, $"A formula uses '{name}', which {first.Source} lacks, so each reading must hold "
                + $"it as a further input.{Spelling.Hint(name, options.Inputs.Concat(options.Outputs))}");
        }

        // A fit finds the real samples of a held output, but not once a formula has mixed them with something that moves.
        foreach (string name in options.Time is null ? [] : defined.OutputSources.Distinct().Where(first.HasColumn))
        {
            double[] values = first.Column(name).ToSamples();
            if (values.Skip(1).Where((value, row) => value == values[row]).Count() > values.Length / 2)
            {
                yield return new(FitWarningCodes.Formula, $"{name} seems to be held between its samples, but an output defined from it "
                    + $"treats every row as a measurement. Fit {name} itself, and leave the defined name out of FitOptions.Outputs.");
            }
        }
    }

    public static SensorModel Apply(SensorModel fitted, TableStack tables, FitOptions options)
    {
        // A defined input that was left out stays only for the sake of a later formula.
        List<Definition> kept = [];
        foreach (Definition one in options.Define.Select(FormulaParser.Parse).Reverse())
        {
            kept.InsertRange(0, !options.Dropped.Lists(one.Name) || kept.Exists(later => later.Sources.Lists(one.Name)) ? [one] : []);
        }

        if (kept is [])
        {
            return fitted;
        }

        var defined = new FitFormulas(options);
        string[] sources = [.. defined.Sources.Distinct(StringComparer.OrdinalIgnoreCase)];
        Quantity[] known = [.. sources.Where(name => tables.Tables.All(table => table.HasColumn(name))).Select(tables.Input)];
        IEnumerable<string> logged = fitted.Delays.Keys.Union(sources, StringComparer.OrdinalIgnoreCase);
        Dictionary<string, double> delays = tables.Alignment?.DelaysOf(logged) ?? [];

        // A defined output's references are logged as late as the measurements that it is made of.
        foreach ((string output, string[] measured) in defined.MeasuredSources)
        {
            if (tables.Alignment?.DelaysOf(measured).Values.Distinct().ToArray() is [double shared])
            {
                delays[options.Outputs.First(name => name.Equals(output, StringComparison.OrdinalIgnoreCase))] = shared;
            }
        }

        var formulas = new FormulaSet(fitted, [.. kept.Select(one => one.Text)], known, delays);
        Quantity[] sampled = [.. formulas.Header.Inputs.Intersect([.. fitted.Inputs, .. known])];
        formulas.Samples = sampled.Except(fitted.Inputs).Any() ? Samples(tables, sampled, fitted.Inputs, options) : [];
        return ModelFile.Assemble(formulas);
    }

    private static Dictionary<string, double[]> Samples(
        TableStack tables, Quantity[] inputs, IEnumerable<Quantity> fitted, FitOptions options)
    {
        (string Name, double[] Values)[] columns = [.. inputs.Select(input => (input.Name, tables.Values(input)))];
        int[] rows = [.. RowSelection.Of(tables, options)];

        // The rows must be whole. A column that only a further output uses may be empty in all of them, and is then not sampled.
        foreach (double[] values in fitted.Select(tables.Values).Concat(columns.Select(column => column.Values)))
        {
            rows = Array.FindAll(rows, row => double.IsFinite(values[row])) is [_, ..] whole ? whole : rows;
        }

        columns = Array.FindAll(columns, column => double.IsFinite(column.Values[rows[0]]));
        (double[] Values, double Mean, int Least, int Greatest)[] spans = [.. columns.Select(column => column.Values).Select(values =>
            (values, rows.Average(row => values[row]), rows.MinBy(row => values[row]), rows.MaxBy(row => values[row])))];
        double FromMiddle(int row) => spans.Sum(span =>
            double.MaxNumber(0, Math.Pow((span.Values[row] - span.Mean) / (span.Values[span.Greatest] - span.Values[span.Least]), 2)));
        int[] chosen = [.. rows.Chunk(1 + (rows.Length / SampleRows)).Select(chunk => chunk[0])
            .Union(spans.SelectMany(span => new[] { span.Least, span.Greatest })).OrderBy(FromMiddle)];
        return columns.ToDictionary(column => column.Name, column => Array.ConvertAll(chosen, row => column.Values[row]));
    }
}
