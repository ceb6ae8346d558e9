using SimGrid.Core;
using SimGrid.Models.NetworkRegression.Scaled;
using SimGrid.Numerics.Graphs;

namespace SimGrid.Models.NetworkRegression;

/// <summary>The model that a search chose and its posterior mode, from which all sampling and reporting start.</summary>
/// <param name="BackgroundTerms">The terms of the background rate, where 0 is the intercept.
/// Any coefficients beyond theirs belong to the eigenvectors from the second on.</param>
internal sealed record NetworkMode(Mixture Mixture, Estimate Estimate, Eigenbasis Basis, int[] BackgroundTerms)
{
    public RegionRows Rows => Mixture.Rows;

    /// <summary>For each term, the posterior of its rank from 0. Empty where there is none.</summary>
    public double[][] HotRankProbabilities { get; init; } = [];

    public double[][] ZoneRankProbabilities { get; init; } = [];

    /// <summary>Null unless the intercept goes on beyond its eigenvectors.</summary>
    public Remainder? Remainder { get; init; }

    public IReadOnlyList<Metric> Figures { get; init; } = [];

    public IReadOnlyList<string> Warnings { get; init; } = [];
}
