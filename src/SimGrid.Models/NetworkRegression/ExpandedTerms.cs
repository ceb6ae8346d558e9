using SimGrid.Numerics.Dense;
using SimGrid.Numerics.Graphs;

namespace SimGrid.Models.NetworkRegression;

/// <summary>The design D_X and the prior precision of effects that are expanded in the network's eigenvectors.</summary>
/// <param name="lambda">The roughness penalty of this level of the model.</param>
internal sealed class ExpandedTerms(
    RegionRows rows, Network network, Eigenbasis basis, NetworkRegressionParameters parameters, double lambda)
{
    // Stands in for the generalised inverse where a covariate's columns are dependent, as when it is 0 almost everywhere.
    private const double Ridge = 1e-9;
    private const double LargestExponent = 200;

    /// <summary>The precision of a coefficient whose column has this mean square, under the weak prior of a mixture.</summary>
    public static double WeakPrecision(double meanSquare, NetworkRegressionParameters parameters) =>
        parameters.HotZones ? meanSquare / (parameters.PaperConstantSd * parameters.PaperConstantSd) : 0;

    public static double DiffusionPrecision(double lambda, double eigenvalue) =>
        Math.Exp(Math.Min(lambda * eigenvalue, LargestExponent));

    /// <summary>Twice D'LD, as its sum with its transpose, which is symmetric to the last bit.</summary>
    /// <param name="firstRough">1 if the design starts with a constant, to which rounding would give some roughness.</param>
    public static Matrix Roughness(Network network, Matrix design, int firstRough)
    {
        var product = Products.TransposeTimes(design, network.Times(design));
        var roughness = new Matrix(design.Columns, design.Columns);
        for (var i = firstRough; i < design.Columns; i++)
        {
            for (var k = firstRough; k < design.Columns; k++)
            {
                roughness[i, k] = product[i, k] + product[k, i];
            }
        }

        return roughness;
    }

    public Matrix Design(int[] ranks)
    {
        var design = new Matrix(rows.Count, ranks.Sum());
        for (var region = 0; region < rows.Count; region++)
        {
            var first = 0;
            for (var term = 0; term < ranks.Length; term++)
            {
                var eigenvectors = basis.Vectors.Row(region)[..ranks[term]];
                Vectors.AddScaled(design.Row(region).Slice(first, ranks[term]), rows.Terms[term][region], eigenvectors);
                first += ranks[term];
            }
        }

        return design;
    }

    public Matrix Precision(int[] ranks, Matrix design)
    {
        var precision = new Matrix(design.Columns, design.Columns);
        if (parameters.Kernel == NetworkKernel.Laplacian && lambda > 0)
        {
            Vectors.AddScaled(precision.Values, lambda / 2, Roughness(network, design, ranks[0] > 0 ? 1 : 0).Values);
        }

        var column = 0;
        for (var term = 0; term < ranks.Length; term++)
        {
            var meanSquare = Vectors.Dot(rows.Terms[term], rows.Terms[term]) / rows.Count;
            for (var vector = 0; vector < ranks[term]; vector++)
            {
                precision[column, column] += OwnPrecision(term, vector, meanSquare);
                column++;
            }
        }

        return precision;
    }

    // What a coefficient's prior has on the diagonal beside the Laplacian's roughness.
    private double OwnPrecision(int term, int vector, double meanSquare)
    {
        if (vector == 0)
        {
            return WeakPrecision(meanSquare / rows.Count, parameters);
        }

        if (parameters.Kernel == NetworkKernel.Diffusion)
        {
            return DiffusionPrecision(lambda, basis.Values[vector]);
        }

        return term > 0 ? Ridge * meanSquare * Math.Max(1, lambda) : 0;
    }
}
