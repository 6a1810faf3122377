using System.Collections.Immutable;

namespace SoftSensor.Kriging;

/// <summary>The mean of the field: a known constant, or monomials of the coordinates with unknown coefficients. Immutable.</summary>
public sealed class Trend
{
    private const int MaxTerms = 5000;

    private readonly IReadOnlyList<string>? inputNames;

    private Trend(double mean, IEnumerable<IEnumerable<int>> exponents, IReadOnlyList<string>? inputNames = null)
    {
        (Mean, this.inputNames) = (mean, inputNames);
        Exponents = [.. exponents.Select(term => term.ToImmutableArray())];
    }

    /// <summary>An unknown constant: ordinary kriging.</summary>
    public static Trend Constant { get; } = new(0, [[]]);

    /// <summary>The known mean of simple kriging, and otherwise 0.</summary>
    public double Mean { get; }

    /// <summary>For each term, the power of each coordinate: [2, 1] is x1² x2. Coordinates past the end have power 0.</summary>
    public ImmutableArray<ImmutableArray<int>> Exponents { get; }

    /// <summary>The number of unknown coefficients.</summary>
    public int TermCount => Exponents.Length;

    /// <summary>A known constant: simple kriging.</summary>
    public static Trend KnownMean(double mean) =>
        double.IsFinite(mean) ? new Trend(mean, []) : throw new KrigingException("A known mean must be a finite number.");

    /// <summary>
    /// Every monomial of the first <paramref name="dimension"/> coordinates up to a degree, as 1, x, y, x², xy, y²: universal kriging.
    /// </summary>
    public static Trend Polynomial(int degree, int dimension)
    {
        KrigingException.ThrowIf(degree < 0 || dimension < 1, "A polynomial trend needs a degree of 0 or more, and at least one input.");
        int[][] terms =
            [.. Enumerable.Range(0, Math.Min(degree, MaxTerms) + 1).SelectMany(total => Compositions(total, dimension)).Take(MaxTerms + 1)];
        return terms.Length <= MaxTerms
            ? new Trend(0, terms)
            : throw new KrigingException($"A trend of degree {degree} in {dimension} inputs has over {MaxTerms} terms. Lower the degree.");
    }

    /// <summary>The given monomials, each written as in <see cref="Exponents"/>.</summary>
    public static Trend Monomials(params IEnumerable<IEnumerable<int>> exponents)
    {
        var trend = new Trend(0, exponents);
        return trend.Exponents.All(term => term.All(power => power >= 0))
            ? trend
            : throw new KrigingException("A trend's exponents cannot be negative.");
    }

    /// <summary>
    /// Adds a term proportional to one coordinate. For an external drift, keep the covariance <see cref="CovarianceTerm.On"/> the others.
    /// </summary>
    public Trend WithDrift(int input) => new(Mean, [.. Exponents, Raised([], input)]);

    /// <summary>Every term multiplied by one coordinate.</summary>
    internal Trend Times(int input) => new(Mean, Exponents.Select(term => Raised(term, input)));

    /// <summary>The same trend, whose messages call the coordinates by name rather than x1, x2 and so on.</summary>
    internal Trend Named(IReadOnlyList<string> names) => new(Mean, Exponents.Select(term => term.AsEnumerable()), names);

    internal int PowerOf(int term, int input) => input < Exponents[term].Length ? Exponents[term][input] : 0;

    internal bool Contains(ReadOnlySpan<int> powers)
    {
        foreach (ImmutableArray<int> term in Exponents)
        {
            if (term.AsSpan().TrimEnd(0).SequenceEqual(powers.TrimEnd(0)))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Whether the trend has every monomial of some inputs up to a degree.</summary>
    internal bool SpansPolynomials(int degree, int[] inputs) =>
        degree < 0
        || Exponents.Count(term => term.Sum() <= degree && term.Index().All(factor => factor.Item == 0 || inputs.Contains(factor.Index)))
            >= Polynomial(degree, inputs.Length).TermCount;

    /// <summary>The value of each term at a point.</summary>
    internal void Evaluate(ReadOnlySpan<double> point, Span<double> terms)
    {
        for (int term = 0; term < Exponents.Length; term++)
        {
            ImmutableArray<int> powers = Exponents[term];
            double product = 1;
            for (int input = 0; input < powers.Length; input++)
            {
                for (int power = 0; power < powers[input]; power++)
                {
                    product *= point[input];
                }
            }

            terms[term] = product;
        }
    }

    /// <summary>A term as text, such as "x^2*y".</summary>
    internal string TermName(int term) =>
        string.Join('*', Exponents[term].Index().Where(factor => factor.Item > 0)
            .Select(factor => InputName(factor.Index) + (factor.Item == 1 ? "" : $"^{factor.Item}")).DefaultIfEmpty("1"));

    private string InputName(int input) => inputNames?.ElementAtOrDefault(input) ?? $"x{input + 1}";

    private static int[] Raised(ImmutableArray<int> term, int input)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(input);
        int[] powers = new int[Math.Max(term.Length, input + 1)];
        term.CopyTo(powers);
        powers[input]++;
        return powers;
    }

    private static IEnumerable<int[]> Compositions(int total, int parts) => parts == 1
        ? [[total]]
        : Enumerable.Range(0, total + 1).SelectMany(rest => Compositions(rest, parts - 1).Select(tail => (int[])[total - rest, .. tail]));
}
