namespace SoftSensor.Memory.Feedback;

/// <summary>Solves a few linear equations in place, without allocating.</summary>
internal static class SmallSystem
{
    /// <summary>Leaves the solution in the last column, and returns whether the determinant is positive.</summary>
    /// <param name="rows">Each equation's coefficients and then its right side.</param>
    /// <param name="count">How many there are.</param>
    public static bool Solve(Span<double> rows, int count)
    {
        (int width, double determinant) = (count + 1, 1);
        for (int pivot = 0; pivot < count; pivot++)
        {
            // Adding each later row with the pivot's sign makes the pivot large, as swapping rows would, and keeps the determinant.
            Span<double> own = rows.Slice(pivot * width, width);
            for (int row = pivot + 1; row < count; row++)
            {
                Add(rows.Slice(row * width, width), own[pivot] * rows[(row * width) + pivot] < 0 ? -1 : 1, own);
            }

            determinant *= own[pivot];
            Add(own, (1 / own[pivot]) - 1, own);
            for (int row = 0; row < count; row++)
            {
                Add(own, row == pivot ? 0 : -rows[(row * width) + pivot], rows.Slice(row * width, width));
            }
        }

        return determinant > 0;
    }

    private static void Add(ReadOnlySpan<double> source, double factor, Span<double> target)
    {
        for (int column = 0; column < target.Length; column++)
        {
            target[column] += factor * source[column];
        }
    }
}
