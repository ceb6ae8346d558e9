namespace SimGrid.Numerics.Dense;

/// <summary>A dense matrix, stored row by row.</summary>
public sealed class Matrix(int rows, int columns)
{
    public int Rows => rows;

    public int Columns => columns;

    public double[] Values { get; } = new double[checked(rows * columns)];

    internal Strided View => new(Values, 0, rows, columns, columns, 1);

    public ref double this[int row, int column] => ref Values[(row * columns) + column];

    public Span<double> Row(int row) => Values.AsSpan(row * columns, columns);

    public Matrix Copy() => Leading(rows, columns);

    /// <summary>A copy of the top left corner.</summary>
    public Matrix Leading(int rowCount, int columnCount)
    {
        var corner = new Matrix(rowCount, columnCount);
        for (var row = 0; row < rowCount; row++)
        {
            Row(row)[..columnCount].CopyTo(corner.Row(row));
        }

        return corner;
    }

    public Matrix Transposed()
    {
        var transposed = new Matrix(columns, rows);
        for (var row = 0; row < rows; row++)
        {
            for (var column = 0; column < columns; column++)
            {
                transposed[column, row] = this[row, column];
            }
        }

        return transposed;
    }
}
