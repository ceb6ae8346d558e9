using System.Diagnostics;
using System.Runtime.Intrinsics;
using SimGrid.Numerics.Dense;
using SimGrid.Numerics.Random;

namespace SimGrid.Numerics.Tests;

public class DenseKernelTests
{
    private readonly RandomStream _random = new(37);

    // Around the edges of a tile, a panel, a packed depth and a block of rows.
    public static TheoryData<int, int> Shapes => new()
    {
        { 0, 3 },
        { 3, 0 },
        { 1, 1 },
        { 5, 11 },
        { 4, 12 },
        { 127, 13 },
        { 129, 49 },
        { 250, 131 },
    };

    [Fact]
    public void Vector_kernels_match_plain_loops_at_every_length_and_offset()
    {
        for (var length = 0; length <= 256; length++)
        {
            double[] x = Draw(1, length + 3).Values, y = Draw(1, length + 3).Values, before = [.. y];
            var range = (length % 3)..((length % 3) + length);
            Assert.Equal(x[range].Zip(y[range], (a, b) => a * b).Sum(), Vectors.Dot(x.AsSpan(range), y.AsSpan(range)), 1e-12);
            Assert.Equal(Vectors.Dot(x[range], y[range]), Vectors.Dot(x.AsSpan(range), y.AsSpan(range)));
            Vectors.AddScaled(y.AsSpan(range), 3, x.AsSpan(range));
            Near.Equal(
                before.Select((old, i) => i >= range.Start.Value && i < range.End.Value ? old + (3 * x[i]) : old), y, 1e-14);
        }
    }

    [Theory]
    [MemberData(nameof(Shapes))]
    public void Products_match_triple_loops(int rows, int columns)
    {
        Matrix x = Draw(rows, columns), tall = Draw(rows, 14), right = Draw(columns, 25), vector = Draw(columns, 1),
        weights = Draw(rows, 1);
        var image = new double[rows];
        Products.Times(x, vector.Values, image);
        Near.Equal(Naive(x, vector).Values, image, 1e-11);
        Products.TransposeTimes(x, weights.Values, vector.Values);
        Near.Equal(Naive(x.Transposed(), weights).Values, vector.Values, 1e-11);
        Near.Equal(Naive(x, right).Values, Products.Times(x, right).Values, 1e-11);
        Near.Equal(Naive(x.Transposed(), tall).Values, Products.TransposeTimes(x, tall).Values, 1e-11);
        Near.Equal(Naive(x.Transposed(), x).Values, Products.Gram(x, []).Values, 1e-11);

        var weighted = x.Copy();
        var positive = Array.ConvertAll(weights.Values, weight => Math.Max(0, weight));
        for (var i = 0; i < weighted.Values.Length; i++)
        {
            weighted.Values[i] *= positive[i / columns];
        }

        Near.Equal(Naive(x.Transposed(), weighted).Values, Products.Gram(x, positive).Values, 1e-11);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    [InlineData(48)]
    [InlineData(49)]
    [InlineData(150)]
    public void Cholesky_factors_and_solves(int size)
    {
        Matrix a = Products.Gram(Draw((2 * size) + 3, size), []), rows = Draw(245, size);
        var factor = Cholesky.TryFactor(a)!;
        Near.Equal(a.Values, Naive(factor.Lower, factor.Lower.Transposed()).Values, 1e-10);
        Assert.Equal(SymmetricEigen.Of(a).Values.Sum(Math.Log), factor.LogDeterminant, 1e-9);

        var solved = rows.Copy();
        var whitened = rows.Copy();
        for (var row = 0; row < rows.Rows; row++)
        {
            factor.Solve(solved.Row(row));
        }

        factor.SolveLower(whitened);
        Near.Equal(rows.Values, Naive(solved, a).Values, 1e-10);
        Near.Equal(rows.Values, Naive(whitened, factor.Lower.Transposed()).Values, 1e-10);
        Near.Equal(Enumerable.Range(0, rows.Rows).Select(row => Vectors.Dot(rows.Row(row), solved.Row(row))),
            factor.QuadraticForms(rows), 1e-10);

        a[size - 1, size - 1] = 0;
        Assert.Null(Cholesky.TryFactor(a));
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task The_kernels_pass_with_hardware_intrinsics_off()
    {
        const string off = "DOTNET_EnableHWIntrinsic";
        if (Environment.GetEnvironmentVariable(off) == "0")
        {
            Assert.False(Vector256.IsHardwareAccelerated);
            return;
        }

        string[] arguments = [typeof(DenseKernelTests).Assembly.Location, "-class", "*KernelTests"];
        var start = new ProcessStartInfo(Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", arguments)
        {
            RedirectStandardOutput = true,
        };
        start.Environment[off] = "0";
        using var process = Process.Start(start)!;
        var output = await process.StandardOutput.ReadToEndAsync(TestContext.Current.CancellationToken);
        Assert.Matches(@"Total: \d\d+, Errors: 0, Failed: 0,", output);
    }

    private static Matrix Naive(Matrix a, Matrix b)
    {
        var product = new Matrix(a.Rows, b.Columns);
        for (var i = 0; i < product.Values.Length; i++)
        {
            for (var k = 0; k < a.Columns; k++)
            {
                product.Values[i] += a[i / b.Columns, k] * b[k, i % b.Columns];
            }
        }

        return product;
    }

    private Matrix Draw(int rows, int columns)
    {
        var matrix = new Matrix(rows, columns);
        for (var i = 0; i < matrix.Values.Length; i++)
        {
            matrix.Values[i] = _random.Normal();
        }

        return matrix;
    }
}
