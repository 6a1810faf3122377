using System.Numerics.Tensors;

namespace SoftSensor.Calibration.Aligning;

/// <summary>Some samples of an output, which show by how well they are explained which of two readings of the inputs is right.</summary>
internal sealed class Witness
{
    /// <summary>A small fit of so many inputs is quick, and hardly fits by chance.</summary>
    public const int MaxInputs = 6;

    private const int MaxSamples = 1000, LeastSamples = 16, SamplesPerTerm = 3;

    // What is left of a term beyond this is rounding.
    private const double Collinear = 1e-6;

    private readonly Log log;
    private readonly (int[] Recording, int Row)[] samples;
    private readonly double[] measured;

    private Witness(Log log, string name, (int[] Recording, int Row)[] samples, double[] values)
    {
        (this.log, Name, this.samples) = (log, name, samples);
        measured = Normal(Array.ConvertAll(samples, sample => values[sample.Row]));
    }

    public string Name { get; }

    /// <summary>Null if the column has too few numbers.</summary>
    public static Witness? Of(Log log, Column column)
    {
        double[]? values = column.TrySamples();
        (int[], int)[] all = [.. log.Recordings.SelectMany(recording =>
            recording.Rows.Where(row => values is not null && double.IsFinite(values[row])).Select(row => (recording.Rows, row)))];
        int stride = 1 + (all.Length / MaxSamples);
        return all.Length < LeastSamples ? null : new(log, column.Name, [.. all.Where((_, at) => at % stride == 0)], values!);
    }

    /// <summary>A column's values some seconds before each sample, or NaN.</summary>
    public double[] Earlier(double[] column, double seconds) => Array.ConvertAll(samples, sample =>
        seconds == 0 ? column[sample.Row]
        : log.PlaceAt(sample.Recording, log.Seconds[sample.Row] - seconds) is >= 0 and int place ? column[sample.Recording[place]]
        : double.NaN);

    /// <summary>The share of the output's variance that the inputs and their squares leave, allowing for their count.</summary>
    public double Unexplained(IEnumerable<double[]> inputs)
    {
        double[] rest = [.. measured];
        List<double[]> basis = [];
        IEnumerable<double[]> terms = inputs.Select(Normal).SelectMany(input => new[] { input, Normal([.. input.Select(x => x * x)]) });
        foreach (double[] term in terms.Take(samples.Length / SamplesPerTerm))
        {
            basis.ForEach(known => TakeOut(known, term));
            if (TensorPrimitives.Norm<double>(term) is > Collinear and double norm)
            {
                TensorPrimitives.Divide(term, norm, term);
                basis.Add(term);
                TakeOut(term, rest);
            }
        }

        return TensorPrimitives.SumOfSquares<double>(rest) * (rest.Length - 1) / (rest.Length - 1 - basis.Count);
    }

    private static void TakeOut(double[] direction, double[] from) =>
        TensorPrimitives.MultiplyAdd(direction, -TensorPrimitives.Dot<double>(direction, from), from, from);

    /// <summary>Centred and of length 1. A missing value is at the centre, where it explains nothing.</summary>
    private static double[] Normal(double[] values)
    {
        double mean = values.Where(double.IsFinite).DefaultIfEmpty().Average();
        double[] centred = Array.ConvertAll(values, value => double.IsFinite(value) ? value - mean : 0);
        double norm = TensorPrimitives.Norm<double>(centred);
        return Array.ConvertAll(centred, value => norm > 0 ? value / norm : 0);
    }
}
