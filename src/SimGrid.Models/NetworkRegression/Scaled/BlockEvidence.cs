using SimGrid.Numerics.Dense;
using SimGrid.Numerics.Glm;

namespace SimGrid.Models.NetworkRegression.Scaled;

/// <summary>
/// How the marginal likelihood changes with one block's shapes. The log likelihood is replaced by its quadratic about the
/// mode, so that the coefficients integrate out exactly (Breslow and Clayton 1993).
/// </summary>
internal sealed class BlockEvidence
{
    private const double LongestStep = 1;
    private const int StepsForNewShape = 4;
    private const double LeastSquaresLeft = 1e-6;

    private readonly ScaledLevel _level;
    private readonly double[] _weights;
    private readonly double[] _weightedResponse;
    private readonly double _dispersion;

    // Rows from which a Gaussian variance is estimated anew for each shape; 0 if there is none.
    private readonly int _varianceRows;
    private readonly double _explained;
    private (Matrix Design, Matrix Gram, double[] Products)? _sums;

    public BlockEvidence(ScaledLevel level, Mixture mixture, MixtureState state, double[] hot, int block)
    {
        var glm = mixture.Blocks[block];
        var point = state.Points[block];
        _level = level;
        _dispersion = state.DispersionOf(block);
        _varianceRows = mixture.HasDispersion && block != Mixture.Zone ? mixture.Rows.FittedCount : 0;
        _weights = mixture.ObservedWeights(state, hot, block);
        _weightedResponse = new double[hot.Length];
        _explained = -glm.Roughness(point);
        var rows = mixture.RowsOf(block, hot);
        for (var region = 0; region < hot.Length; region++)
        {
            var fitted = point.Predictor[region] - glm.Offset[region];
            var score = rows.Score(point, region);
            _weightedResponse[region] = (_weights[region] * fitted) + score;
            _explained += fitted * (_weightedResponse[region] + score);
        }
    }

    /// <summary>The log posterior of the shapes, up to a constant.</summary>
    public double Of(EffectShape[] shapes)
    {
        var precision = _level.Precision(shapes, _dispersion);
        var information = Information(shapes, precision);
        double[] solved = [.. Sums(shapes).Products];
        information.SolveLower(solved);
        var gain = (Vectors.Dot(solved, solved) - _explained) / _dispersion;
        if (_varianceRows > 0)
        {
            gain = -_varianceRows * Math.Log(Math.Max(1 - (gain / _varianceRows), LeastSquaresLeft));
        }

        return (gain / 2) + LogVolume(shapes, precision, information);
    }

    /// <summary>What integrating the coefficients out adds to the log posterior at their mode, with the shapes' prior.</summary>
    public double LogVolume(EffectShape[] shapes)
    {
        var precision = _level.Precision(shapes, _dispersion);
        return LogVolume(shapes, precision, Information(shapes, precision));
    }

    /// <summary>The posterior variance of each region's predictor, for counts.</summary>
    public double[] PredictorVariances(EffectShape[] shapes) =>
        Information(shapes, _level.Precision(shapes, _dispersion)).QuadraticForms(_level.Design(shapes));

    /// <summary>Takes a Newton step in each log SD.</summary>
    public EffectShape[] WithBetterSds(EffectShape[] shapes)
    {
        for (var term = 0; term < shapes.Length; term++)
        {
            shapes = WithBetterSd(shapes, term);
        }

        return shapes;
    }

    /// <summary>Gives each effect in turn the best of its alternative ranks and powers.</summary>
    public EffectShape[] WithBetterForms(EffectShape[] shapes)
    {
        var best = Of(shapes);
        for (var term = 0; term < shapes.Length; term++)
        {
            foreach (var alternative in _level.Alternatives(term, shapes[term]))
            {
                var tried = With(shapes, term, alternative);
                for (var step = 0; step < StepsForNewShape; step++)
                {
                    tried = WithBetterSd(tried, term);
                }

                var evidence = Of(tried);
                if (evidence > best)
                {
                    best = evidence;
                    shapes = tried;
                }
            }
        }

        return shapes;
    }

    /// <summary>The log odds that the intercept varies over the network.</summary>
    public double OfVaryingIntercept(EffectShape[] shapes) => Of(shapes) - Of(With(shapes, 0, new EffectShape(1)));

    private static EffectShape[] With(EffectShape[] shapes, int term, EffectShape shape) =>
        [.. shapes[..term], shape, .. shapes[(term + 1)..]];

    private static double LogDeterminant(Matrix precision)
    {
        var isDiagonal = precision.Values.AsSpan().Count(0.0) == precision.Values.Length - precision.Rows;
        return isDiagonal
            ? Enumerable.Range(0, precision.Rows).Sum(i => Math.Log(precision[i, i]))
            : (Cholesky.TryFactor(precision) ?? throw new SingularFitException()).LogDeterminant;
    }

    private double LogVolume(EffectShape[] shapes, Matrix precision, Cholesky information) =>
        ((LogDeterminant(precision) - information.LogDeterminant) / 2) + _level.LogPrior(shapes);

    private EffectShape[] WithBetterSd(EffectShape[] shapes, int term)
    {
        return _level.HasFreeSd(shapes[term])
            ? At(NewtonStep.From(shapes[term].LogSd, logSd => Of(At(logSd)), LongestStep))
            : shapes;

        EffectShape[] At(double logSd) => With(shapes, term, shapes[term] with { LogSd = logSd });
    }

    private Cholesky Information(EffectShape[] shapes, Matrix precision)
    {
        var information = Cholesky.OfSize(precision.Rows);
        precision.Values.CopyTo(information.Lower.Values, 0);
        Vectors.AddScaled(information.Lower.Values, 1, Sums(shapes).Gram.Values);
        return information.Refactor() ? information : throw new SingularFitException();
    }

    private (Matrix Design, Matrix Gram, double[] Products) Sums(EffectShape[] shapes)
    {
        var design = _level.Design(shapes);
        if (_sums?.Design != design)
        {
            var products = new double[design.Columns];
            Products.TransposeTimes(design, _weightedResponse, products);
            _sums = (design, Products.Gram(design, _weights), products);
        }

        return _sums.Value;
    }
}
