namespace SoftSensor.Kriging.LinearAlgebra;

/// <summary>Eigenvalues and eigenvectors of a small symmetric matrix, by Jacobi's rotations.</summary>
internal static class SymmetricEigen
{
    private const int MaxSweeps = 60;

    /// <summary>The eigenvalues from the largest down, and their unit vectors as rows. Only the lower triangle is read.</summary>
    public static (double[] Values, Matrix Vectors) Decompose(Matrix symmetric)
    {
        Matrix a = symmetric.Clone(), vectors = Matrix.Identity(a.Rows);
        a.MirrorLower();
        bool rotated = true;
        for (int sweep = 0; rotated && sweep < MaxSweeps; sweep++)
        {
            rotated = false;
            for (int q = 1; q < a.Rows; q++)
            {
                for (int p = 0; p < q; p++)
                {
                    rotated |= Annihilate(a, vectors, p, q);
                }
            }
        }

        int[] order = [.. Enumerable.Range(0, a.Rows).OrderByDescending(i => a[i, i])];
        return ([.. order.Select(i => a[i, i])], Matrix.FromRows([.. order.Select(i => vectors.Row(i).ToArray())]));
    }

    private static bool Annihilate(Matrix a, Matrix vectors, int p, int q)
    {
        double pp = a[p, p], qq = a[q, q], pq = a[p, q];
        if (!(Math.Abs(pq) > 1e-17 * (Math.Abs(pp) + Math.Abs(qq))))
        {
            return false;
        }

        double cotangent = (qq - pp) / (2 * pq);
        double tangent = Math.CopySign(1, cotangent) / (Math.Abs(cotangent) + double.Hypot(cotangent, 1));
        double cosine = 1 / double.Hypot(tangent, 1), sine = tangent * cosine;
        Rotate(a.Row(p), a.Row(q), cosine, sine);
        Rotate(vectors.Row(p), vectors.Row(q), cosine, sine);
        (a[p, p], a[q, q], a[p, q], a[q, p]) = (pp - (tangent * pq), qq + (tangent * pq), 0, 0);
        for (int i = 0; i < a.Rows; i++)
        {
            (a[i, p], a[i, q]) = (a[p, i], a[q, i]);
        }

        return true;
    }

    private static void Rotate(Span<double> x, Span<double> y, double cosine, double sine)
    {
        for (int i = 0; i < x.Length; i++)
        {
            (x[i], y[i]) = ((cosine * x[i]) - (sine * y[i]), (sine * x[i]) + (cosine * y[i]));
        }
    }
}
