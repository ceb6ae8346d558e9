using SimGrid.Numerics.Graphs;

namespace SimGrid.Models.SpatialClusters;

/// <summary>
/// The conjugate posterior of one cluster's coefficients, in units of σ² (Balocchi et al. 2019, appendix D). Given the
/// cluster's mean, their prior precision is P = (ρL + (1 - ρ)I) / a1 and their posterior precision is A = P + D, with
/// the information on the diagonal of D. Both are sparse, and the mean is then integrated out as a scalar.
/// </summary>
internal sealed class CarCluster(SubgraphCholesky factor, Coefficient coefficient, double rho, double within)
{
    private readonly double _coupling = rho / within;
    private readonly double _pull = (1 - rho) / within; // P1 = pull 1
    private readonly double[] _diagonal = new double[coefficient.Estimates.Length];
    private readonly double[] _trust = new double[coefficient.Estimates.Length]; // A⁻¹D1: the data's weight in each estimate
    private readonly double[] _smooth = new double[coefficient.Estimates.Length]; // A⁻¹Dr, for r = estimates - origin

    /// <summary>The same with another a1. The two share a factor, and so one thread.</summary>
    public CarCluster WithWithin(double other) => new(factor, coefficient, rho, other);

    /// <summary>The cluster's terms in log |I + XΣX'| and in y'(I + XΣX')⁻¹y, and the posterior mean of its mean.</summary>
    public (double LogDeterminant, double Squares, double GrandMean) Score(int[] members)
    {
        _diagonal.AsSpan(0, members.Length).Fill(_pull);
        var ofPrior = factor.Factor(members, _coupling, _diagonal);
        var fit = Condition(members);
        var logDeterminant = fit.LogDeterminant - ofPrior + Math.Log(coefficient.Between * fit.Precision);
        return (logDeterminant, fit.Squares, fit.Origin + fit.Shift);
    }

    /// <summary>The posterior mean of each member's coefficient.</summary>
    public double[] Means(int[] members)
    {
        var fit = Condition(members);
        return [.. members.Select((_, i) => fit.Origin + _smooth[i] + (fit.Shift * (1 - _trust[i])))];
    }

    /// <summary>The posterior variance of each member's coefficient given σ², over σ².</summary>
    public double[] Variances(int[] members)
    {
        var precision = Condition(members).Precision;
        return [.. factor.InverseDiagonal().Select((given, i) => given + ((1 - _trust[i]) * (1 - _trust[i]) / precision))];
    }

    // The cluster's mean has posterior mean origin + shift and the precision returned. Estimates are measured from their
    // own mean, the origin, since sums of squares about zero would cancel when the response is far from it.
    private Conditioned Condition(int[] members)
    {
        var estimates = coefficient.Estimates;
        var information = coefficient.Information;
        var total = 0.0;
        var weighted = 0.0;
        foreach (var region in members)
        {
            total += information[region];
            weighted += information[region] * estimates[region];
        }

        var origin = total > 0 ? weighted / total : 0;
        for (var i = 0; i < members.Length; i++)
        {
            _trust[i] = information[members[i]];
            _diagonal[i] = _pull + _trust[i];
            _smooth[i] = _trust[i] * (estimates[members[i]] - origin);
        }

        var logDeterminant = factor.Factor(members, _coupling, _diagonal);
        factor.Solve(_trust);
        factor.Solve(_smooth);

        // With M = D - DA⁻¹D, the precision of the estimates about the cluster's mean: 1'M1, 1'Mr and r'Mr.
        var ones = 0.0;
        var cross = 0.0;
        var squares = 0.0;
        for (var i = 0; i < members.Length; i++)
        {
            var deviation = estimates[members[i]] - origin;
            ones += _pull * _trust[i];
            cross += _pull * _smooth[i];
            squares += information[members[i]] * deviation * (deviation - _smooth[i]);
        }

        var precision = ones + (1 / coefficient.Between);
        var shift = (cross - (origin / coefficient.Between)) / precision;
        squares += (shift * ((shift * ones) - (2 * cross))) + ((origin + shift) * (origin + shift) / coefficient.Between);
        return new Conditioned(logDeterminant, squares, origin, shift, precision);
    }

    private readonly record struct Conditioned(
        double LogDeterminant, double Squares, double Origin, double Shift, double Precision);
}
