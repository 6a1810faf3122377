using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SoftSensor.Kriging.LinearAlgebra;

/// <summary>A view of part of a matrix. Slicing, transposing and reversing it copy nothing.</summary>
internal readonly unsafe struct Block(AlignedArray<double> cells, int start, int rows, int columns, int rowStep, int columnStep)
{
    public int Rows => rows;

    public int Columns => columns;

    public int RowStep => rowStep;

    public int ColumnStep => columnStep;

    public Block Transposed => new(cells, start, columns, rows, columnStep, rowStep);

    /// <summary>The rows in reverse order.</summary>
    public Block UpsideDown => new(cells, start + ((rows - 1) * rowStep), rows, columns, -rowStep, columnStep);

    /// <summary>The cell at a row and column, with no check of bounds.</summary>
    public ref double this[int row, int column]
    {
        [MethodImpl(Simd.Inline)]
        get => ref Unsafe.Add(ref cells.First, start + (row * rowStep) + (column * columnStep));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Block Slice(int row, int column, int rowCount, int columnCount)
    {
        Require((row | column | rowCount | columnCount) >= 0 && row + rowCount <= rows && column + columnCount <= columns);
        return new Block(cells, start + (row * rowStep) + (column * columnStep), rowCount, columnCount, rowStep, columnStep);
    }

    public Matrix ToMatrix()
    {
        var copy = new Matrix(rows, columns);
        CopyTo(copy);
        return copy;
    }

    [MethodImpl(Simd.Hot)]
    public void CopyTo(Block destination)
    {
        Require(destination.Rows == rows && destination.Columns == columns);
        if (columnStep == 1 && destination.ColumnStep == 1)
        {
            for (int row = 0; row < rows; row++)
            {
                MemoryMarshal.CreateSpan(ref this[row, 0], columns).CopyTo(MemoryMarshal.CreateSpan(ref destination[row, 0], columns));
            }

            return;
        }

        fixed (double* from = &this[0, 0], to = &destination[0, 0])
        {
            Copy(from, rowStep, columnStep, to, destination.RowStep, destination.ColumnStep, rows, columns);
        }
    }

    /// <summary>Copies four rows at a time, so that a transposed side uses half of each cache line that it loads.</summary>
    [MethodImpl(Simd.Hot)]
    internal static void Copy(double* from, nint fromDown, nint fromAlong, double* to, nint toDown, nint toAlong, int rows, int columns)
    {
        for (int row = 0; row < rows; row += 4, from += 4 * fromDown, to += 4 * toDown)
        {
            // Rows past the end repeat the last one.
            nint second = Math.Min(1, rows - row - 1), third = Math.Min(2, rows - row - 1), fourth = Math.Min(3, rows - row - 1);
            (nint from1, nint from2, nint from3) = (second * fromDown, third * fromDown, fourth * fromDown);
            (nint to1, nint to2, nint to3) = (second * toDown, third * toDown, fourth * toDown);
            double* source = from, target = to;
            for (int left = columns; left > 0; left--, source += fromAlong, target += toAlong)
            {
                (target[0], target[to1], target[to2], target[to3]) = (source[0], source[from1], source[from2], source[from3]);
            }
        }
    }

    /// <summary>Guards the unchecked loops against matrices of the wrong shape.</summary>
    internal static void Require(bool shapesAgree)
    {
        if (!shapesAgree)
        {
            throw new ArgumentException("The matrices' shapes do not agree.");
        }
    }
}
