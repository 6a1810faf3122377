using OxyPlot;
using SoftSensor.Calibration.Reports;
using SoftSensor.Calibration.Tables.Clocks;
using SoftSensor.Flow;

namespace SoftSensor.Calibration.Validation;

/// <summary>The report on a validation, with its back-test and its audit.</summary>
internal static class ValidationReport
{
    private const int WorstRowsListed = 10, PeriodsListed = 200, InputsPlotted = 24;

    /// <summary>This share of bad rows is poor, and this share of uncertain rows calls for caution.</summary>
    private const double Many = 0.1;

    public static ReportPage Of(ModelValidation validation, string modelName)
    {
        var page = new ReportPage($"Validation of {Path.GetFileName(modelName)} on {Path.GetFileName(validation.Table.Source)}");
        (Tone tone, string text) = OfRows(validation);
        string? caveat = tone == Tone.Poor ? "These scores leave out the many bad rows. " : null;
        page.Verdict(tone, text).Summary(
            [.. validation.Outputs.Select(output => (output.Quantity, output.Scores))],
            validation.Warnings.Where(warning => warning.Code != ReadingWarningCodes.PoorCoverage).Concat(validation.Table.Warnings),
            validation.Options.Sensor.PeriodSeconds is null ? "measurements" : "measured means",
            caveat);
        validation.Describe().Skip(1).ToList().ForEach(sentence => page.Paragraph(sentence));
        if (validation.RowsByFlag.Count > 0)
        {
            page.Heading("Flags").Flags(
                validation.RowsByFlag.OrderByDescending(flag => flag.Value)
                    .Select(flag => (flag.Key, $"{flag.Key} in {flag.Value} row{(flag.Value == 1 ? "" : "s")}")),
                validation.Model.Fitted is FlowModel);
        }

        if (Audit.Rows(validation.Outputs).Any())
        {
            page.Heading("Audit").Table(Audit.Header, Audit.Rows(validation.Outputs)).Paragraph(
                "The bias is the estimated mean minus the measured mean. The relative accuracy is the size of the bias plus its 95% "
                + "confidence, as a share of the measured mean, so a smaller figure is better.");
        }

        if (BackTest.Rows(validation.Outputs).Any())
        {
            page.Heading("Back-test with references").Table(BackTest.Header, BackTest.Rows(validation.Outputs)).Paragraph(
                "All three errors are over the same rows. Holding the last means repeating each reference until the next arrives.");
        }

        var recordings = Recordings(validation);
        foreach (ValidatedOutput output in validation.Outputs.Where(output => output.Scores.Count > 0))
        {
            AddBackTestVerdict(page.Heading(output.Quantity.Label()), output, caveat);
            page.OverTime(Values(validation, output), recordings, "The line is the estimate, and the band is its 95% interval. "
                + "The line breaks at bad rows and where the log pauses.");
            if (output.Audit is { } audit)
            {
                AddPeriods(page, validation, output.Quantity, audit.Periods, recordings[0].Axis with { Hours = null });
            }
            else
            {
                page.Agreement(output.Quantity, output.Measured.Select((measured, row) => (row, measured, output.Estimates[row])));
                AddWorstRows(page, validation, output);
                AddResidualsByInput(page, validation, output);
            }
        }

        return page;
    }

    private static (Tone, string) OfRows(ModelValidation validation)
    {
        int rows = validation.Table.RowCount, bad = validation.RowsByQuality[Quality.Bad];
        int uncertain = validation.RowsByQuality[Quality.Uncertain];
        string Share(int count) => $"{count} of the {rows} rows {(count == 1 ? "is" : "are")}";
        string text = (bad > 0 ? $"{Share(bad)} bad. A bad row lacks an estimate, so the scores leave it out. " : "")
            + (uncertain > 0 ? $"{Share(uncertain)} uncertain. " : "")
            + (validation.RowsByFlag.Count > 0 ? $"The most frequent flag is {validation.RowsByFlag.MaxBy(flag => flag.Value).Key}." : "");
        return (bad >= Many * rows ? Tone.Poor : bad > 0 || uncertain >= Many * rows ? Tone.Caution : Tone.Good,
            bad + uncertain > 0 ? text : $"{Share(rows)} good.");
    }

    private static void AddBackTestVerdict(ReportPage page, ValidatedOutput output, string? caveat)
    {
        if (output.BackTest is { Used: 0 })
        {
            page.Verdict(Tone.Caution, $"No reference of {output.Quantity.Name} was used, so the back-test shows nothing.");
        }
        else if (output.BackTest is { RmseWithout: >= 0 } test)
        {
            double with = Scores.Of(output.Measured, output.Estimates).Rmse;
            string Amount(double error) => ScoreVerdict.Amount(error, output.Quantity);
            string news = with > test.RmseHolding ? "holding the last reference does better than the corrected model"
                : with >= test.RmseWithout ? "the references do not improve the model" : "the references improve the model";
            page.Verdict(
                with > test.RmseHolding || with >= test.RmseWithout || caveat is not null ? Tone.Caution : Tone.Good,
                $"{caveat}For {output.Quantity.Name}, {news}. The typical error is {Amount(with)} with the references, "
                    + $"{Amount(test.RmseWithout)} without them, and {Amount(test.RmseHolding)} if the last reference is held.");
        }
    }

    /// <summary>Without times, only references make the order of the rows matter.</summary>
    private static (int[] Rows, TimeAxis Axis, string Start)[] Recordings(ModelValidation validation)
    {
        IEnumerable<int> all = Enumerable.Range(0, validation.Table.RowCount).Select(validation.Table.RowAt);
        return validation.Seconds is not { } seconds ? (validation.References is [] ? [] : [([.. all], new("row"), "")])
            : [.. all.GroupBy(row => validation.Runs![row]).SelectMany(run => RowOrder.Recordings(run, seconds, [])).Select(rows =>
                (rows, TimeAxis.Of(validation.Table, validation.TimeColumn!, rows[^1], seconds[rows[^1]]), $"row {rows[0] + 1}"))];
    }

    private static LogValues Values(ModelValidation validation, ValidatedOutput output)
    {
        var marks = validation.References.Where(one => validation.Model.Outputs[one.Output] == output.Quantity)
            .DistinctBy(one => one.Row).ToDictionary(one => one.Row, one => one.IsUsed ? 1 : 2);
        return new(
            output.Quantity,
            row => new(validation.Seconds?[row] ?? row + 1, output.Measured[row], output.Estimates[row], marks.GetValueOrDefault(row)),
            ["reference", "reference not used"]);
    }

    private static void AddPeriods(
        ReportPage page, ModelValidation validation, Quantity output, IReadOnlyList<AuditPeriod> periods, TimeAxis axis)
    {
        double[] starts = [.. periods.Select(period => period.StartSeconds)];
        string[] header = [$"start, {axis.Title}", "rows", "measured", "estimated", "low", "high"];
        double? longestStep = 1.5 * validation.Options.Sensor.PeriodSeconds;
        page.OverTime(
                new(output, at => new(starts[at], periods[at].Measured, periods[at].Estimated), [], "period", longestStep),
                RowOrder.Recordings(Enumerable.Range(0, starts.Length), starts, []).Select(own => (own, axis, $"period {own[0] + 1}")),
                "Each point is the mean of a period, drawn at the period's start.")
            .Agreement(output, periods.Select((period, at) => (at, period.Measured, period.Estimated)), "period")
            .Paragraph($"The audit compares these periods{ReportPage.FirstOf(PeriodsListed, periods.Count)}.")
            .Table(header, periods.Take(PeriodsListed).Select(period => (string[])
            [
                axis.Spell(period.StartSeconds), $"{period.Rows}",
                .. new[] { period.Measured, period.Estimated.Value, period.Estimated.Low, period.Estimated.High }
                    .Select(figure => Figures.Round(figure)),
            ]));
    }

    private static void AddWorstRows(ReportPage page, ModelValidation validation, ValidatedOutput output)
    {
        List<int> outside = [.. Enumerable.Range(0, output.Measured.Length).Where(row => Excess(row) > 0).OrderByDescending(Excess)];
        var times = validation.TimeColumn is { } column ? validation.Table.Column(column) : null;
        if (outside.Count > 0)
        {
            page.Paragraph($"About one row in twenty should lie a little outside its interval, and {outside.Count} of the "
                + $"{output.Scores.Count} rows lie outside. These are the furthest.").Table(
                ["row", "line", .. times is null ? [] : new[] { times.Quantity.Label() }, "measured", "estimated", "low", "high"],
                outside.Take(WorstRowsListed).Select(Cells));
        }

        double Excess(int row) =>
            Math.Max(output.Measured[row] - output.Estimates[row].High, output.Estimates[row].Low - output.Measured[row])
            / (output.Estimates[row].High - output.Estimates[row].Low);

        string[] Cells(int row)
        {
            (double value, double low, double high) = output.Estimates[row];
            (string file, int line) = validation.Table.OriginOf(output.Quantity.Name, row);
            return
            [
                $"{row + 1}",
                file == validation.Table.Source ? $"{line}" : $"{line} of {Path.GetFileName(file)}",
                .. times is null ? [] : new[] { TimeAxis.CellOf(validation.Table, validation.TimeColumn!, row, validation.Seconds![row]) },
                .. new[] { output.Measured[row], value, low, high }.Select(figure => Figures.Round(figure)),
            ];
        }
    }

    private static void AddResidualsByInput(ReportPage page, ModelValidation validation, ValidatedOutput output)
    {
        page.Paragraph($"These charts show the errors against each input{ReportPage.FirstOf(InputsPlotted, validation.Inputs.Length)}. "
            + "A pattern shows where more calibration points would help.");
        double Residual(int row) => output.Estimates[row].Value - output.Measured[row];
        IReadOnlyList<int> rows =
            Charts.Thin([.. Enumerable.Range(0, output.Measured.Length).Where(row => double.IsFinite(Residual(row)))], Residual);
        foreach ((Quantity input, double[] values) in validation.Model.Inputs.Zip(validation.Inputs).Take(InputsPlotted))
        {
            PlotModel plot = Charts.Create(input.Label(), output.Quantity.Titled(AgreementCharts.ResidualName)).Guide()
                .Points(rows.Select(row => (values[row], Residual(row))));
            page.Chart(plot, $"The input is {input.Name}.{plot.NameLevels(input)}");
        }
    }
}
