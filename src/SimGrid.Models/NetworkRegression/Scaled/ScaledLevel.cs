using SimGrid.Numerics.Dense;
using SimGrid.Numerics.Graphs;

namespace SimGrid.Models.NetworkRegression.Scaled;

/// <summary>The design and the prior of one block of the mixture, for whatever shapes its effects have.</summary>
internal sealed class ScaledLevel(
    int block, RegionRows rows, Network network, Spectrum spectrum, NetworkRegressionParameters parameters)
{
    // A zone is a compact area with a sharp edge, so its log odds are very smooth and span a wide range.
    private const double ZoneLogSd = 3;
    private const int HighestPower = 3;

    // Of a standardised constant. It keeps a mixture's posterior proper, and is far too wide to shrink an estimate.
    private const double ConstantSd = 5;
    private const double Ridge = 1e-9;

    // In log prior probability. Wrongly calling the intercept smooth would make its intervals too narrow.
    private const double VaryingSlopeCost = 1.5;
    private const double SmoothInterceptCost = 2;
    private const double HidingCost = 2;

    private readonly ExpandedTerms _terms = new(rows, network, spectrum.Basis, parameters, lambda: 0);
    private readonly double _responseVariance = Vectors.Dot(rows.Responses, rows.Responses) / rows.FittedCount;
    private int[] _ranks = [];
    private Matrix _design = new(0, 0);
    private Matrix? _roughness;

    /// <summary>The penalty that the user gave, which then takes the place of the shapes' SDs and powers.</summary>
    public double? GivenPenalty => block switch
    {
        Mixture.Hot => parameters.Lambda,
        Mixture.Zone => parameters.LambdaZone,
        _ => null,
    };

    /// <summary>Whether the constants have no prior of their own.</summary>
    public bool IsFlat => GivenPenalty is not null && !parameters.HotZones;

    private bool IsGaussian => block != Mixture.Zone && parameters.Family == NetworkFamily.Gaussian;

    private int FullRank => spectrum.Whole(Math.Min(parameters.MaxRank, rows.Count));

    public EffectShape[] FirstShapes() => [.. rows.Names.Select((_, term) => FirstShape(term))];

    /// <summary>Null if the data are to choose.</summary>
    public int? FixedRank(int term) => block switch
    {
        Mixture.Hot => Whole(parameters.FixedRank(term)),
        Mixture.Zone => Whole(parameters.FixedZoneRank(term)),
        _ when term == 0 => 1,
        _ when parameters.Background is { } names => names.Contains(rows.Names[term]) ? 1 : 0,
        _ => parameters.FixedRank(term) == 0 ? 0 : null,
    };

    /// <summary>Whether an effect varies with the prior that its shape gives.</summary>
    public bool HasOwnPenalty(EffectShape shape) => shape.Rank > 1 && GivenPenalty is null;

    /// <summary>Whether an effect has an SD for the data to choose.</summary>
    public bool HasFreeSd(EffectShape shape) => HasOwnPenalty(shape) && !shape.HasFixedSd;

    /// <summary>The shapes that an effect may change to. An intercept keeps its rank, and the regression each slope.</summary>
    public IEnumerable<EffectShape> Alternatives(int term, EffectShape shape)
    {
        if (HasOwnPenalty(shape))
        {
            var roughest = IsZoneIntercept(term) ? 2 : 1;
            int[] nearest = [shape.Power - 1, shape.Power + 1];
            foreach (var power in nearest.Where(each => each >= roughest && each <= HighestPower))
            {
                yield return shape with { Power = power };
            }
        }

        if (term == 0 || FixedRank(term) is not null)
        {
            yield break;
        }

        if (shape.Rank != 1)
        {
            yield return new EffectShape(1);
            yield break;
        }

        if (block != Mixture.Hot)
        {
            yield return new EffectShape(0);
        }

        if (block != Mixture.Background && FullRank > 1)
        {
            yield return new EffectShape(FullRank, Power: 2);
        }
    }

    /// <summary>
    /// Each SD is log-logistic, about 1 but for the zones. On the log scale that vanishes at an SD of 0, so an effect that may
    /// vary is never taken to be surely constant (compare Chung et al. 2013).
    /// </summary>
    public double LogPrior(EffectShape[] shapes)
    {
        var ofSds = shapes.Index().Where(each => HasFreeSd(each.Item))
            .Sum(each => LogLogistic(each.Item.LogSd - (IsZoneIntercept(each.Index) ? ZoneLogSd : 0)));
        var ofSlopes = VaryingSlopeCost * shapes.Skip(1).Count(shape => shape.Rank > 1);
        var ofIntercept = block != Mixture.Zone && shapes[0].Rank > 1 ? SmoothInterceptCost * (shapes[0].Power - 1) : 0;
        return ofSds - ofSlopes - ofIntercept - shapes.Where(HasFreeSd).Sum(CostOfHidingNoise);
    }

    public Matrix Design(EffectShape[] shapes)
    {
        var ranks = Array.ConvertAll(shapes, shape => shape.Rank);
        if (!ranks.SequenceEqual(_ranks))
        {
            _ranks = ranks;
            _design = block == Mixture.Background ? BackgroundDesign(shapes) : _terms.Design(ranks);
            _roughness = null;
        }

        return _design;
    }

    /// <summary>The terms whose rank is above 0.</summary>
    public static int[] Present(EffectShape[] shapes) =>
        [.. Enumerable.Range(0, shapes.Length).Where(term => shapes[term].Rank > 0)];

    /// <param name="dispersion">The block's Gaussian variance, by which this precision is yet to be divided.</param>
    public Matrix Precision(EffectShape[] shapes, double dispersion)
    {
        var size = shapes.Sum(shape => shape.Rank);
        var precision = new Matrix(size, size);
        if (GivenPenalty is > 0 and { } lambda && parameters.Kernel == NetworkKernel.Laplacian)
        {
            var design = Design(shapes);
            _roughness ??= ExpandedTerms.Roughness(network, design, firstRough: 1);
            Vectors.AddScaled(precision.Values, lambda / 2, _roughness.Values);
        }

        var first = 0;
        List<(int Term, int Column)> constants = [];
        foreach (var term in Present(shapes))
        {
            constants.Add((term, first));
            var beforeVarying = block == Mixture.Background ? size - shapes[term].Rank : first;
            var penalty = HasOwnPenalty(shapes[term]) ? spectrum.Penalty(shapes[term]) : 0;
            for (var vector = 1; vector < shapes[term].Rank; vector++)
            {
                var eigenvalue = spectrum.Basis.Values[vector];
                precision[beforeVarying + vector, beforeVarying + vector] += GivenPenalty is { } given
                    ? OfGiven(given, term, eigenvalue)
                    : penalty * Math.Pow(eigenvalue, shapes[term].Power);
            }

            first += block == Mixture.Background ? 1 : shapes[term].Rank;
        }

        AddConstants(precision, constants, dispersion);
        return precision;
    }

    private static double LogLogistic(double logRatio) => logRatio - (2 * Math.Log(1 + Math.Exp(logRatio)));

    // An effect that varies between neighbours by more than a Gaussian response's noise can pass for that noise. The variance
    // would then tend to 0, and every interval with it.
    private double CostOfHidingNoise(EffectShape shape) =>
        IsGaussian ? HidingCost * Math.Pow(spectrum.LocalVariance(shape), 2) : 0;

    private bool IsZoneIntercept(int term) => block == Mixture.Zone && term == 0;

    private int? Whole(int? rank) => rank is { } given ? spectrum.Whole(given) : null;

    // The constants come first, as in the paper's model, and then any further eigenvectors of the intercept.
    private Matrix BackgroundDesign(EffectShape[] shapes)
    {
        var constants = rows.ConstantDesign(Present(shapes));
        var design = new Matrix(rows.Count, constants.Columns + shapes[0].Rank - 1);
        for (var region = 0; region < rows.Count; region++)
        {
            constants.Row(region).CopyTo(design.Row(region));
            spectrum.Basis.Vectors.Row(region)[1..shapes[0].Rank].CopyTo(design.Row(region)[constants.Columns..]);
        }

        return design;
    }

    private EffectShape FirstShape(int term) => (term, block) switch
    {
        (0, Mixture.Zone) => new(FixedRank(0) ?? FullRank, HighestPower, ZoneLogSd),
        (0, _) => new(FixedRank(0) ?? FullRank),
        (_, Mixture.Zone) => new(FixedRank(term) ?? 0),
        _ => new(FixedRank(term) ?? 1),
    };

    private double OfGiven(double lambda, int term, double eigenvalue) => parameters.Kernel == NetworkKernel.Diffusion
        ? ExpandedTerms.DiffusionPrecision(lambda, eigenvalue) / (rows.Scales[term] * rows.Scales[term])
        : Ridge * Math.Max(1, lambda);

    private void AddConstants(Matrix precision, List<(int Term, int Column)> constants, double dispersion)
    {
        // The first eigenvector has length 1, where the background's intercept is a column of ones.
        var meanSquare = block == Mixture.Background ? 1 : 1.0 / rows.Count;
        if (parameters is { MeanSd: { } sd, HotZones: true })
        {
            AddGivenConstants(precision, constants, meanSquare / (sd * sd));
            return;
        }

        var ofUnits = IsGaussian ? dispersion / _responseVariance : 1;
        foreach (var (_, column) in constants)
        {
            precision[column, column] += meanSquare * (IsFlat ? Ridge : ofUnits / (ConstantSd * ConstantSd));
        }
    }

    // A given mean_sd is that of the intercept where the covariates are 0, and of each slope times its covariate's RMS.
    private void AddGivenConstants(Matrix precision, List<(int Term, int Column)> constants, double weight)
    {
        foreach (var (term, column) in constants)
        {
            foreach (var (other, otherColumn) in constants)
            {
                precision[column, otherColumn] += weight * rows.AtZero(term) * rows.AtZero(other);
            }

            precision[column, column] += term == 0 ? 0 : weight * (1 + (rows.AtZero(term) * rows.AtZero(term)));
        }
    }
}
