using SimGrid.Core;
using SimGrid.Numerics.Dense;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.NetworkRegression.Generators;

/// <summary>
/// Draws effects from θ ~ N(0, (λ D'LD)⁻), equation 2.4 of Upton and Carvalho. The pseudo-inverse gives the constant, along
/// which the prior is flat, no variance. The college effect is constant, as the paper finds it.
/// </summary>
internal sealed class EffectPrior
{
    private readonly Matrix _basis;
    private readonly (int Term, int Vector)[] _columns;
    private readonly SymmetricEigen _roughness;
    private readonly int _terms;

    private EffectPrior(Town town, int rank)
    {
        _basis = SharedWork.Eigenbasis(town.Network, rank).Vectors;
        _terms = town.Covariates.Count + 1;
        var college = _terms - 1;
        _columns =
        [
            .. from term in Enumerable.Range(0, _terms)
               from vector in Enumerable.Range(0, term == college ? 1 : rank)
               select (term, vector),
        ];
        var design = new Matrix(_basis.Rows, _columns.Length);
        for (var row = 0; row < design.Rows; row++)
        {
            foreach (var (column, (term, vector)) in _columns.Index())
            {
                design[row, column] = _basis[row, vector] * (term == 0 ? 1 : town.Covariates[term - 1].Values[row]);
            }
        }

        _roughness = SymmetricEigen.Of(Products.TransposeTimes(design, town.Network.Times(design)));
    }

    public static EffectPrior Of(Town town, int rank) => SharedWork.Get((town, rank), () => new EffectPrior(town, rank));

    /// <summary>The intercept and then each covariate's effect, at every segment.</summary>
    public double[][] Draw(double penalty, RandomStream random)
    {
        var floor = 1e-10 * _roughness.Values[^1];
        var scores = Array.ConvertAll(
            _roughness.Values, value => value > floor ? random.Normal() / Math.Sqrt(penalty * value) : 0);
        var coefficients = new Matrix(_terms, _basis.Columns);
        foreach (var (column, (term, vector)) in _columns.Index())
        {
            coefficients[term, vector] = Vectors.Dot(_roughness.Vectors.Row(column), scores);
        }

        return [.. Products.Times(coefficients, _basis.Transposed()).Values.Chunk(_basis.Rows)];
    }
}
