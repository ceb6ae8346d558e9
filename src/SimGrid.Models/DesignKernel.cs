using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SimGrid.Numerics.Dense;

namespace SimGrid.Models;

/// <summary>
/// Products with a run of rows of a design that has a line for each term. Four terms share a pass, which saves most of the
/// loads and stores.
/// </summary>
internal static class DesignKernel
{
    private const int Together = 4;
    private const int Lanes = 4;

    /// <summary>Adds to each value its row's leading terms times the slopes.</summary>
    public static void AddFitted(Matrix design, int firstRow, ReadOnlySpan<double> slopes, Span<double> values)
    {
        var inFours = slopes.Length - (slopes.Length % Together);
        for (var term = 0; term < inFours; term += Together)
        {
            AddFour(design, term, firstRow, slopes[term..], values);
        }

        for (var term = inFours; term < slopes.Length; term++)
        {
            Vectors.AddScaled(values, slopes[term], design.Row(term).Slice(firstRow, values.Length));
        }
    }

    /// <summary>Writes the product of the values with each leading term.</summary>
    public static void Project(Matrix design, int firstRow, ReadOnlySpan<double> values, Span<double> products)
    {
        var inFours = products.Length - (products.Length % Together);
        for (var term = 0; term < inFours; term += Together)
        {
            ProjectFour(design, term, firstRow, values, products[term..]);
        }

        for (var term = inFours; term < products.Length; term++)
        {
            products[term] = Vectors.Dot(values, design.Row(term).Slice(firstRow, values.Length));
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void AddFour(Matrix design, int term, int firstRow, ReadOnlySpan<double> slopes, Span<double> values)
    {
        var sums = MemoryMarshal.Cast<double, Vector256<double>>(values);
        var a = Line(design, term, firstRow, sums.Length);
        var b = Line(design, term + 1, firstRow, sums.Length);
        var c = Line(design, term + 2, firstRow, sums.Length);
        var d = Line(design, term + 3, firstRow, sums.Length);
        var ofA = Vector256.Create(slopes[0]);
        var ofB = Vector256.Create(slopes[1]);
        var ofC = Vector256.Create(slopes[2]);
        var ofD = Vector256.Create(slopes[3]);
        for (var i = 0; i < sums.Length; i++)
        {
            var sum = Vector256.MultiplyAddEstimate(a[i], ofA, sums[i]);
            sum = Vector256.MultiplyAddEstimate(b[i], ofB, sum);
            sum = Vector256.MultiplyAddEstimate(c[i], ofC, sum);
            sums[i] = Vector256.MultiplyAddEstimate(d[i], ofD, sum);
        }

        for (var row = sums.Length * Lanes; row < values.Length; row++)
        {
            for (var k = 0; k < Together; k++)
            {
                values[row] += slopes[k] * design[term + k, firstRow + row];
            }
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void ProjectFour(Matrix design, int term, int firstRow, ReadOnlySpan<double> values, Span<double> products)
    {
        var vectors = MemoryMarshal.Cast<double, Vector256<double>>(values);
        var a = Line(design, term, firstRow, vectors.Length);
        var b = Line(design, term + 1, firstRow, vectors.Length);
        var c = Line(design, term + 2, firstRow, vectors.Length);
        var d = Line(design, term + 3, firstRow, vectors.Length);
        Vector256<double> ofA = default, ofB = default, ofC = default, ofD = default;
        for (var i = 0; i < vectors.Length; i++)
        {
            ofA = Vector256.MultiplyAddEstimate(a[i], vectors[i], ofA);
            ofB = Vector256.MultiplyAddEstimate(b[i], vectors[i], ofB);
            ofC = Vector256.MultiplyAddEstimate(c[i], vectors[i], ofC);
            ofD = Vector256.MultiplyAddEstimate(d[i], vectors[i], ofD);
        }

        products[0] = Vector256.Sum(ofA);
        products[1] = Vector256.Sum(ofB);
        products[2] = Vector256.Sum(ofC);
        products[3] = Vector256.Sum(ofD);
        for (var row = vectors.Length * Lanes; row < values.Length; row++)
        {
            for (var k = 0; k < Together; k++)
            {
                products[k] += values[row] * design[term + k, firstRow + row];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ReadOnlySpan<Vector256<double>> Line(Matrix design, int term, int firstRow, int vectors) =>
        MemoryMarshal.Cast<double, Vector256<double>>(design.Row(term)[firstRow..])[..vectors];
}
