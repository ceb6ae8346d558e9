using SimGrid.Core;
using SimGrid.Numerics.Graphs;

namespace SimGrid.Models.NetworkRegression.Scaled;

/// <summary>A network's first eigenpairs, and what follows from the eigenvalues alone.</summary>
internal sealed class Spectrum(Network network, int highestRank)
{
    private const double Tie = 1e-7;

    // One more than is used, to see whether the last eigenvalue is repeated.
    public Eigenbasis Basis { get; } =
        SharedWork.Eigenbasis(network, highestRank == 1 ? 1 : Math.Min(highestRank + 1, network.NodeCount));

    private double Trace { get; } =
        Enumerable.Range(0, network.NodeCount).Sum(node => network.Whole.Weights(node).ToArray().Sum());

    /// <summary>
    /// The next rank that splits no repeated eigenvalue, or the one before if that lies beyond the basis. Within such an
    /// eigenvalue the vectors depend on the order of the regions, and only their span does not.
    /// </summary>
    public int Whole(int rank)
    {
        if (rank <= 1)
        {
            return rank;
        }

        var known = Basis.Values.Length;
        var whole = rank;
        while (whole < known && Splits(whole))
        {
            whole++;
        }

        if (whole < known || known == network.NodeCount)
        {
            return whole;
        }

        whole = rank;
        while (whole > 1 && Splits(whole))
        {
            whole--;
        }

        return whole;
    }

    /// <summary>The λ of the precisions λ ξ^power that give an effect its SD.</summary>
    public double Penalty(EffectShape shape)
    {
        var variance = Basis.Values[1..shape.Rank].Sum(value => Math.Pow(value, -shape.Power)) / network.NodeCount;
        return variance * Math.Exp(-2 * shape.LogSd);
    }

    /// <summary>
    /// The variance in a region that the eigenvectors beyond an effect's rank would have added. Their eigenvalues are taken to
    /// rise evenly from the last one used, and to make up the trace of the Laplacian.
    /// </summary>
    public double MissedVariance(EffectShape shape)
    {
        var missed = network.NodeCount - shape.Rank;
        var last = Basis.Values[shape.Rank - 1];
        var rise = 2 * Math.Max(0, ((Trace - Basis.Values[..shape.Rank].Sum()) / Math.Max(missed, 1)) - last);
        var sum = Enumerable.Range(0, missed).Sum(index => Math.Pow(last + (rise * (index + 0.5) / missed), -shape.Power));
        return sum / network.NodeCount / Penalty(shape);
    }

    /// <summary>About the variance of an effect in a region, given its values in all others.</summary>
    public double LocalVariance(EffectShape shape) => Math.Pow(Trace / network.NodeCount, -shape.Power) / Penalty(shape);

    private bool Splits(int rank) => Basis.Values[rank] - Basis.Values[rank - 1] <= Tie * Basis.Values[rank];
}
