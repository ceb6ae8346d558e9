using SimGrid.Numerics.Dense;
using SimGrid.Numerics.Glm;

namespace SimGrid.Models.NetworkRegression;

/// <summary>
/// The curvature of <see cref="MarginalDensity"/>, averaged over a window of draws: what the regressions would have if the zones
/// were known, less what is lost by not knowing them (Louis 1982). The mode's own says little of where the zones may reach.
/// </summary>
internal sealed class ObservedInformation
{
    // A few draws can overstate the loss, even so far that the rest is no curvature. The first share that leaves one is used.
    private static readonly double[] LostShares = [1, 0.9, 0.75, 0.5, 0];
    private const double Caution = 0.95;

    private readonly Mixture _mixture;
    private readonly MarginalDensity _density;
    private readonly (int First, int Second)[] _pairs;

    // Sums over the draws, for each row: by block, and by pair of blocks.
    private readonly double[][] _known;
    private readonly double[][] _lost;
    private double _inverseDispersions;
    private double _ofOverdispersion;
    private int _draws;

    public ObservedInformation(Mixture mixture, MarginalDensity density)
    {
        _mixture = mixture;
        _density = density;
        _pairs = mixture.IsMixed ? [(0, 0), (1, 0), (1, 1), (2, 0), (2, 1), (2, 2)] : [];
        _known = Array.ConvertAll(mixture.Blocks, _ => new double[mixture.Rows.Count]);
        _lost = Array.ConvertAll(_pairs, _ => new double[mixture.Rows.Count]);
    }

    /// <summary>Adds the position that the density evaluated last.</summary>
    public void Observe()
    {
        _draws++;
        _inverseDispersions += 1 / _density.Dispersion;
        var rows = _mixture.Rows;
        for (var region = 0; region < rows.Count; region++)
        {
            if (!rows.IsFitted[region])
            {
                continue;
            }

            var hot = _density.Hot[region];
            _known[Mixture.Hot][region] += hot * Curvature(Mixture.Hot, region);
            if (_mixture.IsMixed)
            {
                ObserveMixed(region, hot);
            }

            if (rows.Counts is not null)
            {
                var ofCoefficient = NegativeBinomialCounts.SlopeOf(rows.Fitted.Response[region], _density.Shape);
                _ofOverdispersion += Math.Pow(_density.OverdispersionScore(region) + ofCoefficient, 2);
            }
        }
    }

    /// <summary>Ends the window.</summary>
    /// <exception cref="SingularFitException">The coefficients are not determined.</exception>
    public Cholesky Estimate()
    {
        var known = Known();
        var lost = Lost();
        var share = LostShares.FirstOrDefault(each => Factor(known, lost, each) is not null);
        var metric = Factor(known, lost, Caution * share) ?? throw new SingularFitException();
        Clear();
        return metric;
    }

    public void Clear()
    {
        _draws = 0;
        _inverseDispersions = 0;
        _ofOverdispersion = 0;
        foreach (var sums in _known.Concat(_lost))
        {
            Array.Clear(sums);
        }
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(_draws);
        writer.Write(_inverseDispersions);
        writer.Write(_ofOverdispersion);
        writer.WriteEach([.. _known, .. _lost]);
    }

    public void Restore(BinaryReader reader)
    {
        _draws = reader.ReadInt32();
        _inverseDispersions = reader.ReadDouble();
        _ofOverdispersion = reader.ReadDouble();
        reader.ReadEach([.. _known, .. _lost]);
    }

    private static Cholesky? Factor(Matrix known, Matrix lost, double share)
    {
        var information = known.Copy();
        Vectors.AddScaled(information.Values, -share, lost.Values);
        return Cholesky.TryFactor(information);
    }

    private double Curvature(int block, int region) =>
        _density.Sizes[region] * _density.Points[block].Variance[region] / _density.Dispersion;

    private void ObserveMixed(int region, double hot)
    {
        _known[Mixture.Background][region] += (1 - hot) * Curvature(Mixture.Background, region);
        var prior = _density.Points[Mixture.Zone].Mean[region];
        _known[Mixture.Zone][region] += prior * (1 - prior);

        // The slope of the region's posterior log odds in each block's predictor.
        ReadOnlySpan<double> slopes = [_density.Score(Mixture.Hot, region), -_density.Score(Mixture.Background, region), 1];
        for (var pair = 0; pair < _pairs.Length; pair++)
        {
            _lost[pair][region] += hot * (1 - hot) * slopes[_pairs[pair].First] * slopes[_pairs[pair].Second];
        }
    }

    private Matrix Known()
    {
        var known = new Matrix(_density.Dimension, _density.Dimension);
        foreach (var (block, glm) in _mixture.Blocks.Index())
        {
            var sums = Products.Gram(glm.Design, _known[block]);
            Vectors.AddScaled(sums.Values, block == Mixture.Zone ? _draws : _inverseDispersions, glm.Penalty.Values);
            PlaceMean(known, sums, block, block);
        }

        // The scores' variance stands in for log d's curvature, which the means hardly affect.
        if (_mixture.Rows.Counts is not null)
        {
            known.Values[^1] = (_ofOverdispersion / _draws) + NegativeBinomialCounts.PriorPrecision;
        }

        return known;
    }

    // Its lower triangle, which is all that a factor reads.
    private Matrix Lost()
    {
        var lost = new Matrix(_density.Dimension, _density.Dimension);
        foreach (var (pair, (first, second)) in _pairs.Index())
        {
            var design = _mixture.Blocks[first].Design;
            var weighted = new Matrix(design.Rows, design.Columns);
            for (var region = 0; region < design.Rows; region++)
            {
                Vectors.AddScaled(weighted.Row(region), _lost[pair][region], design.Row(region));
            }

            PlaceMean(lost, Products.TransposeTimes(weighted, _mixture.Blocks[second].Design), first, second);
        }

        return lost;
    }

    private void PlaceMean(Matrix whole, Matrix sums, int first, int second)
    {
        for (var row = 0; row < sums.Rows; row++)
        {
            var place = whole.Row(_density.Starts[first] + row).Slice(_density.Starts[second], sums.Columns);
            Vectors.AddScaled(place, 1.0 / _draws, sums.Row(row));
        }
    }
}
