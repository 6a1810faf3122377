using System.Numerics.Tensors;

namespace SoftSensor.Kriging.LinearAlgebra;

/// <summary>An orthonormal basis for the rows of a matrix, by Gram and Schmidt's method applied twice.</summary>
internal sealed class OrthonormalRows
{
    /// <summary>
    /// Overwrites <paramref name="rows"/>. A row is dependent unless more than <paramref name="tolerance"/> of its length is new.
    /// </summary>
    public OrthonormalRows(Matrix rows, double tolerance)
    {
        Basis = rows;
        Transform = Matrix.Identity(rows.Rows);
        for (int row = 0; row < rows.Rows; row++)
        {
            double before = Length(row);
            RemoveEarlierRows(row);
            RemoveEarlierRows(row);
            double after = Length(row);
            if (!(after > tolerance * before))
            {
                DependentRow = row;
                return;
            }

            TensorPrimitives.Divide(Basis.Row(row), after, Basis.Row(row));
            TensorPrimitives.Divide(Transform.Row(row), after, Transform.Row(row));
            LogGramDeterminant += 2 * Math.Log(after);
        }
    }

    public Matrix Basis { get; }

    /// <summary>The lower triangle that turns the original rows into the basis.</summary>
    public Matrix Transform { get; }

    /// <summary>The first row that the earlier ones explain, in which case nothing else here is valid.</summary>
    public int? DependentRow { get; }

    public double LogGramDeterminant { get; }

    public int Count => Basis.Rows;

    /// <summary>The weight of a column's own value when values are projected onto the basis.</summary>
    public double Leverage(int column) => Basis.Column(column).Sum(value => value * value);

    /// <summary>Whether the rows stay independent without a column.</summary>
    public bool CanLeaveOut(int column) => Leverage(column) < 1 - 1e-9;

    private double Length(int row) => Math.Sqrt(Spans.Dot(Basis.Row(row), Basis.Row(row)));

    private void RemoveEarlierRows(int row)
    {
        for (int earlier = 0; earlier < row; earlier++)
        {
            double overlap = Spans.Dot(Basis.Row(earlier), Basis.Row(row));
            Spans.AddScaled(Basis.Row(earlier), -overlap, Basis.Row(row));
            Spans.AddScaled(Transform.Row(earlier), -overlap, Transform.Row(row));
        }
    }
}
