using SoftSensor.Calibration.Fitting.Data;
using SoftSensor.Calibration.Fitting.Logs.Rows;
using SoftSensor.Inputs;
using SoftSensor.Kriging;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Calibration.Fitting.Selecting;

/// <summary>Reads the candidates at a sample of each output's measurements. A blank in one candidate costs no other its row.</summary>
internal static class Sampling
{
    // The search takes time as the cube of this. It shows an input that explains about 4% of what the others leave.
    private const int MaxRows = 400;

    public static IEnumerable<Sample> Of(TableStack tables, Quantity[] inputs, FitOptions options, CancellationToken cancellation)
    {
        var columns = new TrainingColumns(tables, [], [], RowSelection.Of(tables, options));
        LogRows? log = options.Time is null ? null : new LogRows(columns, options, []);
        LogHistory? history = log is null ? null : new LogHistory(log, options.Memory);
        int[] usable = (log?.Columns ?? columns).Selected;
        double[][] measured = log?.Measured ?? [.. options.Outputs.Select(columns.Measured)];
        int[][] sampled = [.. measured.Select(output => Draw(Array.FindAll(usable, row => double.IsFinite(output[row])), options.Seed))];
        int[] rows = [.. sampled.SelectMany(some => some).Distinct()], places = [.. Enumerable.Repeat(-1, tables.RowCount)];
        foreach ((int place, int row) in rows.Index())
        {
            places[row] = place;
        }

        (Feature[] Features, bool[] IsBlank)[] candidates = Cores.Map(inputs.Length, Read);
        return sampled.Select((some, output) =>
        {
            double[] At(Feature feature) => Sample.Standardise([.. some.Select(row => feature.Values[places[row]])]);
            int[] Blanks(bool[] isBlank) => [.. Enumerable.Range(0, some.Length).Where(at => isBlank[places[some[at]]])];
            var sample = new Sample(
                Sample.Standardise([.. some.Select(row => measured[output][row])]),
                [.. candidates.SelectMany(candidate => candidate.Features).Select(feature => feature with { Values = At(feature) })
                    .Where(feature => feature.Values.AsSpan().ContainsAnyExcept(0))],
                [.. candidates.Select(candidate => Blanks(candidate.IsBlank))]);
            return log is null ? Grouped(sample, cancellation) : sample with
            {
                Clock = history!.Clock(some),
                Folds = [.. some.Index().GroupBy(row => log.Columns.Folds![row.Item], row => row.Index).Select(fold => fold.ToArray())],
            };
        });

        (Feature[], bool[]) Read(int input)
        {
            options.Progress?.Report($"Selecting inputs: reading {inputs[input].Name}");
            double[] values = tables.Values(inputs[input]);
            history?.Hold(values);
            var encoding = new LevelEncoding([inputs[input]]);
            bool[] isBlank = [.. rows.Select(row => !(Math.Abs(values[row]) <= ColumnScaling.Largest))];
            return ([.. Enumerable.Range(0, encoding.Width).SelectMany(Views)], isBlank);

            Feature[] Views(int coordinate)
            {
                cancellation.ThrowIfCancellationRequested();
                double[] signal = new double[values.Length];
                double[] scaled = Sample.Standardise(Array.ConvertAll(usable, row => encoding.At(values[row], coordinate)));
                for (int at = 0; at < usable.Length; at++)
                {
                    signal[usable[at]] = scaled[at];
                }

                return history is null
                    ? [new Feature(input, 0, false, [.. rows.Select(row => signal[row])])]
                    : Array.FindAll(history.Lagged(input, signal, places, rows.Length), view => !view.IsSquare || !encoding.IsIndicator(0));
            }
        }
    }

    private static int[] Draw(int[] rows, int seed) => [.. new FitJob("", seed).SampleRows(rows.Length, MaxRows).Select(at => rows[at])];

    /// <summary>Steady points vouch for each other if they follow each other as in a log, or repeat one visit.</summary>
    private static Sample Grouped(Sample sample, CancellationToken cancellation)
    {
        if (sample.Features.Length == 0)
        {
            return sample;
        }

        if (RowGroups.Repeats(Points(sample), cancellation) is { } visits)
        {
            sample = Averaged(sample, visits);
        }

        return !RowGroups.FollowEachOther(Points(sample), sample.Measured) ? sample : sample with
        {
            Clock = [.. sample.Measured.Select((_, row) => (0, (double)row / sample.Count))],
            Folds = RowGroups.Stretches(sample.Count).Members(),
        };
    }

    private static PointSet Points(Sample sample) =>
        PointSet.FromRows([.. sample.Measured.Select((_, row) => Array.ConvertAll(sample.Features, view => view.Values[row]))]);

    /// <summary>One row for each visit. An input's scatter within a visit is its own noise, which the output does not follow.</summary>
    private static Sample Averaged(Sample sample, RowGroups visits)
    {
        int[][] members = visits.Members();
        double[] Means(double[] column) => Array.ConvertAll(members, rows => rows.Average(row => column[row]));
        return new Sample(
            Means(sample.Measured),
            Array.ConvertAll(sample.Features, view => view with { Values = Means(view.Values) }),
            Array.ConvertAll(sample.Blanks, rows => rows.Select(row => visits.Of[row]).Distinct().ToArray()));
    }
}
