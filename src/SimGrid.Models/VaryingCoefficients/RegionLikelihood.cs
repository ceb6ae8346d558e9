using System.Numerics;
using SimGrid.Core;
using SimGrid.Models.Monotone;

namespace SimGrid.Models.VaryingCoefficients;

/// <summary>
/// One region's log likelihood at unit dispersion, and its quadratic expansion about an anchor. For a Gaussian response
/// the expansion is exact, so it serves as the sufficient statistics.
/// </summary>
internal sealed class RegionLikelihood
{
    private readonly ResponseFamily _family;

    // Columns are padded to whole vectors with rows of zeros, which have size 0 and add nothing.
    private readonly double[][] _design;
    private readonly double[] _response;
    private readonly double[] _size;
    private readonly double[] _gradient;
    private readonly double[] _information;
    private double _atAnchor;

    private RegionLikelihood(ResponseFamily family, Observations rows, double[] sizes, int[][] own)
    {
        var width = Vector<double>.Count;
        var padding = new double[(width - (own.Length % width)) % width];
        double[] Column(Func<int[], double> value) => [.. own.Select(value), .. padding];

        _family = family;
        Count = own.Length;
        _design = [Column(_ => 1), .. rows.Covariates.Select(covariate => Column(alike => covariate.Values[alike[0]]))];
        _response = Column(alike => alike.Sum(row => rows.Response[row]));
        _size = Column(alike => alike.Sum(row => sizes[row]));
        Anchor = new double[Terms];
        _gradient = new double[Terms];
        _information = new double[Terms * Terms];
    }

    /// <summary>The number of rows; counts that share their covariates are added up into one.</summary>
    public int Count { get; }

    public double[] Anchor { get; }

    private int Terms => _design.Length;

    public static RegionLikelihood[] Of(DataSet data, ResponseFamily family)
    {
        var sizes = family.Sizes(data.Rows);
        var rows = Enumerable.Range(0, data.Rows.Count).ToLookup(row => CovariateSpaces.RegionOf(data.Rows, row));
        var samePoint = EqualityComparer<double[]>.Create(
            (a, b) => a!.SequenceEqual(b!), point => point.Aggregate(0, HashCode.Combine));
        int[][] Merged(IEnumerable<int> own) => family == ResponseFamily.Gaussian
            ? [.. own.Chunk(1)]
            : [.. own.GroupBy(row => CovariateSpaces.Point(data.Rows, row), samePoint).Select(alike => alike.ToArray())];

        return [.. Enumerable.Range(0, Math.Max(1, data.Regions.Count))
            .Select(region => new RegionLikelihood(family, data.Rows, sizes, Merged(rows[region])))];
    }

    public void ExpandAt(double[] anchor)
    {
        anchor.CopyTo(Anchor, 0);
        Array.Clear(_gradient);
        Array.Clear(_information);
        _atAnchor = 0;
        for (var row = 0; row < Count; row++)
        {
            var mean = _family.Mean(Predictor(anchor, row));
            var residual = _response[row] - (_size[row] * mean);
            var variance = _family switch
            {
                ResponseFamily.Binomial => mean * (1 - mean),
                ResponseFamily.Poisson => mean,
                _ => 1,
            };
            var weight = _size[row] * variance;
            _atAnchor -= residual * residual / 2;
            for (var i = 0; i < Terms; i++)
            {
                _gradient[i] += _design[i][row] * residual;
                for (var j = 0; j < Terms; j++)
                {
                    _information[(i * Terms) + j] += weight * _design[i][row] * _design[j][row];
                }
            }
        }
    }

    /// <summary>Up to a constant; for a Gaussian response, minus half the residual sum of squares.</summary>
    public double LogLikelihood(double[] coefficients) =>
        _family == ResponseFamily.Gaussian ? Math.Min(0, Expansion(coefficients)) : OfCounts(coefficients);

    /// <summary>Adds the expansion, as a function of a step from these coefficients.</summary>
    public void AddTo(Quadratic sum, double[] coefficients, double dispersion)
    {
        for (var i = 0; i < Terms; i++)
        {
            var slope = _gradient[i];
            for (var j = 0; j < Terms; j++)
            {
                slope -= _information[(i * Terms) + j] * (coefficients[j] - Anchor[j]);
                sum.Precision[(i * Terms) + j] += _information[(i * Terms) + j] / dispersion;
            }

            sum.Gradient[i] += slope / dispersion;
        }
    }

    /// <summary>The most that a step in the coefficients moves any row's linear predictor.</summary>
    public double LargestChange(double[] step) =>
        Enumerable.Range(0, Count).Select(row => Math.Abs(Predictor(step, row))).DefaultIfEmpty().Max();

    private double Predictor(double[] coefficients, int row)
    {
        var predictor = 0.0;
        for (var term = 0; term < Terms; term++)
        {
            predictor += coefficients[term] * _design[term][row];
        }

        return predictor;
    }

    private double Expansion(double[] coefficients)
    {
        var value = _atAnchor;
        for (var i = 0; i < Terms; i++)
        {
            var slope = _gradient[i];
            for (var j = 0; j < Terms; j++)
            {
                slope -= _information[(i * Terms) + j] * (coefficients[j] - Anchor[j]) / 2;
            }

            value += slope * (coefficients[i] - Anchor[i]);
        }

        return value;
    }

    private double OfCounts(double[] coefficients)
    {
        var sum = Vector<double>.Zero;
        for (var row = 0; row < _response.Length; row += Vector<double>.Count)
        {
            var predictor = Vector<double>.Zero;
            for (var term = 0; term < coefficients.Length; term++)
            {
                predictor += coefficients[term] * new Vector<double>(_design[term], row);
            }

            var cumulant = _family == ResponseFamily.Poisson
                ? Vector.Exp(predictor)
                : Vector.Max(predictor, Vector<double>.Zero)
                    + Vector.Log(Vector<double>.One + Vector.Exp(-Vector.Abs(predictor)));
            sum += (new Vector<double>(_response, row) * predictor) - (new Vector<double>(_size, row) * cumulant);
        }

        return Vector.Sum(sum);
    }
}
