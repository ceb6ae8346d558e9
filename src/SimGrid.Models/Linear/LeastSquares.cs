using SimGrid.Core;

namespace SimGrid.Models.Linear;

/// <summary>
/// A regression with an intercept, solved by modified Gram-Schmidt on the centred columns. The normal equations would
/// square the condition number, which a covariate such as a calendar year cannot afford.
/// </summary>
internal sealed class LeastSquares
{
    private const double CollinearShare = 1e-10;

    private readonly int _count;
    private readonly double[] _means; // of the covariates, then of the response
    private readonly double[,] _r; // the triangular factor, with Q'y as its last column
    private readonly double _residualSd;

    public LeastSquares(Observations rows)
    {
        var size = rows.Covariates.Count;
        _count = rows.Count;
        _means = new double[size + 1];
        _r = new double[size, size + 1];
        var columns = new double[size + 1][];
        for (var j = 0; j <= size; j++)
        {
            var values = j < size ? rows.Covariates[j].Values : rows.Response;
            columns[j] = [.. values];
            _means[j] = Centre(columns[j]);
        }

        for (var j = 0; j < size; j++)
        {
            var raw = rows.Covariates[j].Values.AsSpan();
            var squares = Dot(columns[j], columns[j]);
            if (squares <= CollinearShare * CollinearShare * Dot(raw, raw))
            {
                throw new FitException($"covariate '{rows.Covariates[j].Name}' is constant, or a combination of those before it");
            }

            _r[j, j] = Math.Sqrt(squares);
            for (var k = j + 1; k <= size; k++)
            {
                var multiple = Dot(columns[j], columns[k]) / squares;
                _r[j, k] = multiple * _r[j, j];
                for (var i = 0; i < _count; i++)
                {
                    columns[k][i] -= multiple * columns[j][i];
                }
            }
        }

        Freedom = _count - size - 1;
        _residualSd = Math.Sqrt(Dot(columns[size], columns[size]) / Freedom);
    }

    /// <summary>The residual degrees of freedom.</summary>
    public int Freedom { get; }

    public (double Estimate, double Se) Slope(int covariate)
    {
        var contrast = new double[_means.Length - 1];
        contrast[covariate] = 1;
        var (estimate, variance) = Evaluate(contrast);
        return (estimate, _residualSd * Math.Sqrt(variance));
    }

    /// <summary>The prediction of a new response, whose error includes the new noise.</summary>
    public (double Estimate, double Se) Predict(Observations rows, int row)
    {
        var (estimate, variance) = Evaluate([.. rows.Covariates.Select((covariate, j) => covariate.Values[row] - _means[j])]);
        return (_means[^1] + estimate, _residualSd * Math.Sqrt(1 + (1.0 / _count) + variance));
    }

    private static double Centre(double[] values)
    {
        var mean = values.Sum() / values.Length;
        for (var i = 0; i < values.Length; i++)
        {
            values[i] -= mean;
        }

        return mean;
    }

    private static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var sum = 0.0;
        for (var i = 0; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    // With R'u = c, the estimate of c'b is u'Q'y and its variance is u'u times that of the noise. Overwrites c with u.
    private (double Estimate, double Variance) Evaluate(double[] contrast)
    {
        var estimate = 0.0;
        for (var j = 0; j < contrast.Length; j++)
        {
            for (var k = 0; k < j; k++)
            {
                contrast[j] -= _r[k, j] * contrast[k];
            }

            contrast[j] /= _r[j, j];
            estimate += contrast[j] * _r[j, contrast.Length];
        }

        return (estimate, Dot(contrast, contrast));
    }
}
