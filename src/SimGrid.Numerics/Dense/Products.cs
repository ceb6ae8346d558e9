namespace SimGrid.Numerics.Dense;

/// <summary>Vectorised, cache-blocked matrix products on the calling thread.</summary>
public static class Products
{
    // Rows of the result for which the left factor is packed at once: a quarter of a megabyte.
    private const int BlockRows = 240;

    /// <summary>X'WX. Weights are not negative; an empty span means 1, and rows of weight 0 cost nothing.</summary>
    public static Matrix Gram(Matrix x, ReadOnlySpan<double> weights)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(weights.IsEmpty ? x.Rows : weights.Length, x.Rows);
        var gram = new Matrix(x.Columns, x.Columns);
        using var panels = new Panels(x.Columns);
        for (var row = 0; row < x.Rows; row++)
        {
            // With the root of the weight in each, one packing serves both factors.
            var weight = weights.IsEmpty ? 1 : weights[row];
            if (weight != 0)
            {
                panels.AddRow(x.Row(row), Math.Sqrt(weight));
            }

            if (panels.Depth == Panels.MostDepth || (row == x.Rows - 1 && panels.Depth > 0))
            {
                panels.AddProduct(gram.View, 1, panels, lowerOnly: true);
                panels.Clear();
            }
        }

        for (var row = 0; row < gram.Rows; row++)
        {
            for (var column = 0; column < row; column++)
            {
                gram[column, row] = gram[row, column];
            }
        }

        return gram;
    }

    public static Matrix Times(Matrix a, Matrix b) => Product(a.View, b.View);

    /// <summary>A'B.</summary>
    public static Matrix TransposeTimes(Matrix a, Matrix b) => Product(a.View.Transposed, b.View);

    public static void Times(Matrix a, ReadOnlySpan<double> x, Span<double> result)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(result.Length, a.Rows);
        for (var row = 0; row < a.Rows; row++)
        {
            result[row] = Vectors.Dot(a.Row(row), x);
        }
    }

    /// <summary>A'x. Rows whose entry of x is 0 cost nothing.</summary>
    public static void TransposeTimes(Matrix a, ReadOnlySpan<double> x, Span<double> result)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(x.Length, a.Rows);
        result.Clear();
        for (var row = 0; row < a.Rows; row++)
        {
            if (x[row] != 0)
            {
                Vectors.AddScaled(result, x[row], a.Row(row));
            }
        }
    }

    /// <summary>result += scale a b, where the result's rows lie in order.</summary>
    internal static void Add(Strided result, double scale, Strided a, Strided b)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(a.Columns, b.Rows);
        using var left = new Panels(Math.Min(BlockRows, a.Rows));
        using var right = new Panels(b.Columns);
        for (var inner = 0; inner < b.Rows; inner += Panels.MostDepth)
        {
            var depth = Math.Min(Panels.MostDepth, b.Rows - inner);
            right.Fill(b.Block(inner, 0, depth, b.Columns));
            for (var row = 0; row < a.Rows; row += BlockRows)
            {
                var rows = Math.Min(BlockRows, a.Rows - row);
                left.Fill(a.Block(row, inner, rows, depth).Transposed);
                left.AddProduct(result.Block(row, 0, rows, b.Columns), scale, right, lowerOnly: false);
            }
        }
    }

    private static Matrix Product(Strided a, Strided b)
    {
        var product = new Matrix(a.Rows, b.Columns);
        Add(product.View, 1, a, b);
        return product;
    }
}
