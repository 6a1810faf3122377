using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Calibration.Fitting.Faults;

/// <summary>Least squares that takes the most helpful column, one after another. It suits few values among many columns.</summary>
/// <param name="Terms">The columns that were taken, with their weights.</param>
/// <param name="Offset">The constant.</param>
/// <param name="Error">The mean squared residual, times the flattery.</param>
/// <param name="Flattery">How many times as large a squared error is to be expected on new values.</param>
internal sealed record ForwardSelection((int Column, double Weight)[] Terms, double Offset, double Error, double Flattery)
{
    private const int MaxTerms = 40, ValuesForTerm = 6;

    // A term must remove this share of the squared error, and more than the best of so many idle columns would by chance.
    private const double MinGain = 0.005;

    // A column is spent once the terms leave no more than this share of its squares.
    private const double Spent = 1e-8;

    /// <param name="columns">Every column.</param>
    /// <param name="allowed">Those that may be taken.</param>
    /// <param name="values">What they should add up to.</param>
    /// <param name="used">For each value, 1 if it counts and otherwise 0.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static ForwardSelection Of(double[][] columns, int[] allowed, double[] values, double[] used, CancellationToken cancellation)
    {
        double count = used.Sum(), mean = Spans.Dot(used, values) / count;
        double[] residuals = [.. values.Zip(used, (value, counts) => counts * (value - mean))], masked = new double[used.Length];
        double[] whole = Array.ConvertAll(allowed, column => Spans.Dot(Mask(columns[column], used, masked), masked));
        double[] left = [.. allowed.Select((column, at) => whole[at] - (Math.Pow(Spans.Dot(used, columns[column]), 2) / count))];
        double[] crosses = Array.ConvertAll(allowed, column => Spans.Dot(residuals, columns[column]));
        double squares = Spans.Dot(residuals, residuals), floor = Spent * squares;
        double byChance = 2 * Math.Log(allowed.Length) / count, leastGain = Math.Max(MinGain, byChance);
        List<double[]> basis = [Array.ConvertAll(used, counts => counts / Math.Sqrt(count))];
        List<int> taken = [];
        double Gain(int at) => left[at] > Spent * whole[at] ? crosses[at] * crosses[at] / left[at] : 0;
        while (taken.Count < Math.Min(MaxTerms, count / ValuesForTerm))
        {
            cancellation.ThrowIfCancellationRequested();
            int best = Enumerable.Range(0, allowed.Length).MaxBy(Gain);
            if (!(Gain(best) > Math.Max(floor, leastGain * squares)))
            {
                break;
            }

            double[] direction = Orthonormal(Mask(columns[allowed[best]], used, new double[used.Length]), basis);
            double explained = Spans.Dot(direction, residuals);
            squares -= explained * explained;
            for (int at = 0; at < allowed.Length; at++)
            {
                double share = Spans.Dot(direction, columns[allowed[at]]);
                (left[at], crosses[at]) = (left[at] - (share * share), crosses[at] - (share * explained));
            }

            basis.Add(direction);
            taken.Add(allowed[best]);
        }

        // Each direction is orthogonal to the columns before it, so the weights follow from the last to the first.
        var terms = new (int, double)[taken.Count];
        for (int term = taken.Count - 1; term >= 0; term--)
        {
            double weight = Spans.Dot(basis[term + 1], residuals) / Spans.Dot(basis[term + 1], columns[taken[term]]);
            Spans.AddScaled(columns[taken[term]], -weight, residuals);
            terms[term] = (taken[term], weight);
        }

        double flattery = Math.Exp(byChance * taken.Count);
        return new(terms, mean + (Spans.Dot(used, residuals) / count), flattery * Math.Max(floor, squares) / count, flattery);
    }

    public double[] Residuals(double[][] columns, double[] values)
    {
        double[] residuals = Array.ConvertAll(values, value => value - Offset);
        Array.ForEach(Terms, term => Spans.AddScaled(columns[term.Column], -term.Weight, residuals));
        return residuals;
    }

    private static double[] Mask(double[] column, double[] used, double[] masked)
    {
        System.Numerics.Tensors.TensorPrimitives.Multiply(column, used, masked);
        return masked;
    }

    private static double[] Orthonormal(double[] column, List<double[]> basis)
    {
        basis.ForEach(direction => Spans.AddScaled(direction, -Spans.Dot(direction, column), column));
        double length = Math.Sqrt(Spans.Dot(column, column));
        return Array.ConvertAll(column, cell => cell / length);
    }
}
