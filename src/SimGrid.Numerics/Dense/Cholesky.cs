namespace SimGrid.Numerics.Dense;

/// <summary>A = LL' for a symmetric positive definite A. Most of the work is done as products of blocks.</summary>
public sealed class Cholesky
{
    private const int Block = 48;
    private const int RowsAtOnce = 240;

    private Cholesky(Matrix lower) => Lower = lower;

    /// <summary>L, with zeros above its diagonal.</summary>
    public Matrix Lower { get; }

    public double LogDeterminant => 2 * Enumerable.Range(0, Size).Sum(i => Math.Log(Lower[i, i]));

    private int Size => Lower.Rows;

    /// <summary>Reads the lower triangle. Null if the matrix is not positive definite.</summary>
    public static Cholesky? TryFactor(Matrix a)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(a.Rows, a.Columns);
        var factor = new Cholesky(a.Copy());
        return factor.Refactor() ? factor : null;
    }

    /// <summary>Room for a factor, to be filled and then passed through <see cref="Refactor"/>.</summary>
    public static Cholesky OfSize(int size) => new(new Matrix(size, size));

    /// <summary>Factors in place what has been written over <see cref="Lower"/>, so that a sampler need not allocate.</summary>
    public bool Refactor()
    {
        var lower = Lower;
        for (var first = 0; first < Size; first += Block)
        {
            var width = Math.Min(Block, Size - first);
            SubtractEarlier(lower.View.Block(first, 0, Size - first, Size), first, width);
            for (var i = first; i < first + width; i++)
            {
                var row = lower.Row(i);
                Substitute(row, first, i);
                var pivot = row[i] - Vectors.Dot(row[first..i], row[first..i]);
                if (!(pivot > 0 && double.IsFinite(pivot)))
                {
                    return false;
                }

                row[i] = Math.Sqrt(pivot);
                row[(i + 1)..].Clear();
            }

            for (var i = first + width; i < Size; i++)
            {
                Substitute(lower.Row(i), first, first + width);
            }
        }

        return true;
    }

    /// <summary>Overwrites b with A⁻¹b.</summary>
    public void Solve(Span<double> vector)
    {
        SolveLower(vector);
        SolveUpper(vector);
    }

    /// <summary>Overwrites b with L⁻¹b.</summary>
    public void SolveLower(Span<double> vector) => Substitute(vector, 0, Size);

    /// <summary>Overwrites b with L'⁻¹b. Of standard normal draws, that makes a draw whose precision is A.</summary>
    public void SolveUpper(Span<double> vector)
    {
        for (var i = Size - 1; i >= 0; i--)
        {
            vector[i] /= Lower[i, i];
            Vectors.AddScaled(vector[..i], -vector[i], Lower.Row(i)[..i]);
        }
    }

    /// <summary>Overwrites each row x with L⁻¹x.</summary>
    public void SolveLower(Matrix rows) => SolveLower(rows, InverseBlocks());

    /// <summary>x'A⁻¹x for each row x.</summary>
    public double[] QuadraticForms(Matrix x)
    {
        var forms = new double[x.Rows];
        var chunk = new Matrix(Math.Min(RowsAtOnce, x.Rows), Size);
        var inverses = InverseBlocks();
        for (var first = 0; first < x.Rows; first += chunk.Rows)
        {
            var count = Math.Min(chunk.Rows, x.Rows - first);
            x.Values.AsSpan(first * Size, count * Size).CopyTo(chunk.Values);
            SolveLower(chunk, inverses);
            for (var row = 0; row < count; row++)
            {
                forms[first + row] = Vectors.Dot(chunk.Row(row), chunk.Row(row));
            }
        }

        return forms;
    }

    // Forward substitution over the columns from first up to end, when those before them have been subtracted.
    private void Substitute(Span<double> row, int first, int end)
    {
        for (var j = first; j < end; j++)
        {
            var own = Lower.Row(j);
            row[j] = (row[j] - Vectors.Dot(row[first..j], own[first..j])) / own[j];
        }
    }

    private void SubtractEarlier(Strided rows, int first, int width)
    {
        if (first > 0)
        {
            var block = rows.Block(0, first, rows.Rows, width);
            var earlier = rows.Block(0, 0, rows.Rows, first);
            Products.Add(block, -1, earlier, Lower.View.Block(first, 0, width, first).Transposed);
        }
    }

    // The transposed inverse of each diagonal block, one below another.
    private Matrix InverseBlocks()
    {
        var inverses = new Matrix(Size, Block);
        var unit = new double[Size];
        for (var i = 0; i < Size; i++)
        {
            var first = i / Block * Block;
            var end = Math.Min(Size, first + Block);
            unit.AsSpan(first..end).Clear();
            unit[i] = 1;
            Substitute(unit, i, end);
            unit.AsSpan(first..end).CopyTo(inverses.Row(i));
        }

        return inverses;
    }

    private void SolveLower(Matrix rows, Matrix inverses)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(rows.Columns, Size);
        var solved = new Matrix(rows.Rows, Block);
        for (var first = 0; first < Size; first += Block)
        {
            var width = Math.Min(Block, Size - first);
            SubtractEarlier(rows.View, first, width);
            Array.Clear(solved.Values);
            var block = rows.View.Block(0, first, rows.Rows, width);
            Products.Add(solved.View, 1, block, inverses.View.Block(first, 0, width, width));
            for (var row = 0; row < rows.Rows; row++)
            {
                solved.Row(row)[..width].CopyTo(rows.Row(row)[first..]);
            }
        }
    }
}
