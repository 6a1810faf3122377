using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SoftSensor.Kriging.LinearAlgebra;

namespace SoftSensor.Inputs;

/// <summary>
/// Holds one reading against the <see cref="InputRelations"/>, while inputs are set aside one by one. Each is eliminated from the
/// precision matrix, which leaves the relations among the rest, and a row that predicts it from them.
/// It allocates nothing, and belongs to one thread at a time.
/// </summary>
internal sealed class RelationSolver
{
    // Keeps a wild value's products finite, and is far beyond any limit.
    private const double MaxDeviations = 1e6;

    // Its powers pair the draws of several inputs evenly, as in a lattice rule. It is odd, so each input takes every quantile once.
    private const int LatticeGenerator = 13;

    private static readonly double[] NormalQuantiles = [.. Enumerable.Range(0, InputRelations.DrawCount).Select(NormalQuantile)];

    private readonly InputRelation[] inputs;
    private readonly Matrix full, reduced;
    private readonly double[] centres, inverseScales, productLimits, standardised, products;
    private readonly int[] aside;
    private readonly bool[] isAside;

    public RelationSolver(InputRelations relations)
    {
        (inputs, full, reduced) = (relations.Inputs, relations.Precision, relations.Precision.Clone());
        centres = [.. inputs.Select(input => input.Centre)];
        inverseScales = [.. inputs.Select(input => 1 / input.Scale)];
        productLimits = [.. inputs.Select((input, index) => input.Limit * full[index, index])];
        standardised = new double[inputs.Length];
        products = new double[full.Stride];
        aside = new int[inputs.Length];
        isAside = new bool[inputs.Length];
    }

    /// <summary>Whether any input can be contradicted at all. Those of a designed experiment cannot.</summary>
    public bool HasLimits => Array.Exists(productLimits, double.IsFinite);

    public int AsideCount { get; private set; }

    public bool IsAside(int input) => isAside[input];

    /// <summary>The quick test of a whole reading that is in range: whether every residual is within its limit.</summary>
    public bool Agrees(ReadOnlySpan<double> reading)
    {
        for (int input = 0; input < standardised.Length; input++)
        {
            standardised[input] = (reading[input] - centres[input]) * inverseScales[input];
        }

        var loop = new ProductLoop(full, standardised, products);
        Simd.Run(ref loop);
        for (int input = 0; input < productLimits.Length; input++)
        {
            if (Math.Abs(products[input]) > productLimits[input])
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Takes a reading, with nothing set aside. Whatever is not finite in it must be set aside next.</summary>
    public void Start(ReadOnlySpan<double> reading)
    {
        for (int input = 0; input < standardised.Length; input++)
        {
            double deviations = (reading[input] - centres[input]) * inverseScales[input];
            standardised[input] = double.IsNaN(deviations) ? 0 : Math.Clamp(deviations, -MaxDeviations, MaxDeviations);
            full.Row(input).CopyTo(reduced.Row(input));
        }

        Array.Clear(isAside);
        AsideCount = 0;
    }

    public void SetAside(int input)
    {
        aside[AsideCount++] = input;
        isAside[input] = true;
        for (int other = 0; other < inputs.Length; other++)
        {
            if (!isAside[other])
            {
                Spans.AddScaled(reduced.Row(input), -reduced[other, input] / reduced[input, input], reduced.Row(other));
                reduced[other, input] = 0;
            }
        }
    }

    /// <summary>
    /// An input's squared residual over its variance, which is twice the logarithm of how much likelier the reading becomes if that
    /// input is at fault. It is 0 for one that is set aside, or within its limit.
    /// </summary>
    public double Evidence(int input)
    {
        if (isAside[input])
        {
            return 0;
        }

        // With fewer inputs to predict it from, the residual of a working instrument is larger.
        double precision = reduced[input, input], residual = Spans.Dot(reduced.Row(input), standardised) / precision;
        double loosening = 1 + (NormalQuantiles[^1] * (Math.Sqrt(1 / precision) - Math.Sqrt(1 / full[input, input])) / inputs[input].Limit);
        return Math.Abs(residual) > inputs[input].Limit * loosening ? residual * residual * precision : 0;
    }

    /// <summary>Overwrites the inputs that were set aside by what the rest predict, or by one draw of what they may be.</summary>
    public void Fill(Span<double> reading, int? draw = null)
    {
        for (int turn = AsideCount - 1, stride = 1; turn >= 0; turn--, stride = stride * LatticeGenerator % InputRelations.DrawCount)
        {
            int input = aside[turn];
            double precision = reduced[input, input];
            standardised[input] = 0;
            double deviations = -Spans.Dot(reduced.Row(input), standardised) / precision;
            if (draw is { } index)
            {
                // The measured residuals had every other input to go on. What the absent ones would have told is taken as normal.
                int quantile = ((index * stride) + turn) % InputRelations.DrawCount;
                double untold = Math.Sqrt(Math.Max(0, (1 / precision) - (1 / full[input, input])));
                deviations += inputs[input].Residuals[quantile] + (untold * NormalQuantiles[quantile]);
            }

            standardised[input] = deviations;
            reading[input] = centres[input] + (inputs[input].Scale * deviations);
        }
    }

    // Tukey's lambda distribution, which is within 0.01 of the normal one over these shares.
    private static double NormalQuantile(int draw)
    {
        double share = (draw + 0.5) / InputRelations.DrawCount;
        return 4.91 * (Math.Pow(share, 0.14) - Math.Pow(1 - share, 0.14));
    }

    /// <summary>A symmetric matrix times a vector.</summary>
    private readonly struct ProductLoop(Matrix matrix, double[] vector, double[] product) : ISimdLoop
    {
        [MethodImpl(Simd.Hot)]
        public void Run<TVector>()
            where TVector : struct, ISimd<TVector>
        {
            ref double cells = ref matrix[0, 0], results = ref MemoryMarshal.GetArrayDataReference(product);
            for (int column = 0, stride = matrix.Stride; column < vector.Length; column += TVector.Count)
            {
                TVector sum = TVector.Zero;
                for (int row = 0; row < vector.Length; row++)
                {
                    sum = TVector.MultiplyAdd(TVector.Create(vector[row]), TVector.Load(in cells, (row * stride) + column), sum);
                }

                sum.Store(ref results, column);
            }
        }
    }
}
