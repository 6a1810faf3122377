using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SoftSensor.Kriging.LinearAlgebra;

/// <summary>A view of part of a matrix. Slicing, transposing and reversing it copy nothing.</summary>
internal readonly struct Block(AlignedArray<double> cells, int start, int rows, int columns, int rowStep, int columnStep)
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

        // In bands of columns, so that a transposed side uses all of each cache line that it loads.
        const int Band = 16;
        nint fromNext = columnStep, toNext = destination.ColumnStep;
        for (int first = 0; first < columns; first += Band)
        {
            int count = Math.Min(Band, columns - first);
            for (int row = 0; row < rows; row++)
            {
                ref double source = ref this[row, first];
                ref double target = ref destination[row, first];
                for (nint left = count, from = 0, to = 0; left > 0; left--, from += fromNext, to += toNext)
                {
                    Unsafe.Add(ref target, to) = Unsafe.Add(ref source, from);
                }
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
