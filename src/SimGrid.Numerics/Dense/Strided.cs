namespace SimGrid.Numerics.Dense;

/// <summary>A block of a matrix, or of its transpose, that shares its storage.</summary>
internal readonly record struct Strided(double[] Values, int Offset, int Rows, int Columns, int RowStep, int ColumnStep)
{
    public Strided Transposed => new(Values, Offset, Columns, Rows, ColumnStep, RowStep);

    public int IndexOf(int row, int column) => Offset + (row * RowStep) + (column * ColumnStep);

    public Strided Block(int row, int column, int rows, int columns) =>
        this with { Offset = IndexOf(row, column), Rows = rows, Columns = columns };
}
