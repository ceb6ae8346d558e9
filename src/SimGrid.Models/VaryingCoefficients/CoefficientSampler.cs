using SimGrid.Core;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.VaryingCoefficients;

/// <summary>
/// One iteration draws the variances, then each region's coefficients as a block. Those steps crawl when a CAR variance is
/// small, so it also shifts each component as a whole, and stretches one term's spread together with its variance.
/// </summary>
internal sealed class CoefficientSampler
{
    // For counts, the share of proposals that are a random walk, which moves even where the expansion is poor.
    private const double WalkShare = 0.2;

    private readonly RegionLikelihood[] _likelihoods;
    private readonly Neighbourhood _neighbourhood;
    private readonly VaryingCoefficientsParameters _parameters;
    private readonly RandomStream _random;
    private readonly Quadratic _conditional;
    private readonly double[][] _trial;
    private readonly double[] _logLikelihood;
    private readonly double[] _trialLogLikelihood;
    private readonly double[] _priorGradient;
    private readonly double[] _priorPrecision;
    private readonly double[] _step;
    private readonly double[] _totals;
    private readonly double _meanPrecision;
    private readonly int[] _all;
    private readonly int _terms;

    public CoefficientSampler(
        RegionLikelihood[] likelihoods,
        Neighbourhood neighbourhood,
        VaryingCoefficientsParameters parameters,
        RandomStream random)
    {
        _likelihoods = likelihoods;
        _neighbourhood = neighbourhood;
        _parameters = parameters;
        _random = random;
        _terms = likelihoods[0].Anchor.Length;
        _all = [.. Enumerable.Range(0, likelihoods.Length)];
        _meanPrecision = parameters.MeanPrecision;
        _conditional = new Quadratic(_terms);
        Coefficients = Array.ConvertAll(_all, _ => new double[_terms]);
        _trial = Array.ConvertAll(_all, _ => new double[_terms]);
        _logLikelihood = new double[_all.Length];
        _trialLogLikelihood = new double[_all.Length];
        _priorGradient = new double[_terms];
        _priorPrecision = new double[_terms];
        _step = new double[_terms];
        _totals = new double[_terms];
        CarVariances = new double[_terms];
        Dispersions = Array.ConvertAll(_all, _ => 1.0);
    }

    /// <summary>β, by region and then term, the intercept first. An iteration depends only on it and the anchors.</summary>
    public double[][] Coefficients { get; }

    /// <summary>τ², for each term.</summary>
    public double[] CarVariances { get; }

    /// <summary>σ², for each region; 1 for counts.</summary>
    public double[] Dispersions { get; }

    private double CarScale => _parameters.CarScale ?? VaryingCoefficientsParameters.DefaultScale;

    private double NoiseScale => _parameters.NoiseScale ?? VaryingCoefficientsParameters.DefaultScale;

    private bool IsGaussian => _parameters.Family == ResponseFamily.Gaussian;

    /// <summary>Sets the coefficients, and the points about which proposals expand the likelihoods.</summary>
    public void Place(double[][] coefficients, double[][] anchors)
    {
        foreach (var region in _all)
        {
            coefficients[region].CopyTo(Coefficients[region], 0);
            _likelihoods[region].ExpandAt(anchors[region]);
            _logLikelihood[region] = _likelihoods[region].LogLikelihood(Coefficients[region]);
        }
    }

    /// <summary>Throws each region about twice its conditional SD from where it is, so that chains start apart.</summary>
    public void Scatter()
    {
        DrawVariances();
        foreach (var component in _neighbourhood.Components)
        {
            SumUp(component);
            foreach (var region in component)
            {
                SetRegionPrior(region, component.Length);
                Condition([region]);
                DrawNoise(2);
                SetTrial([region]);
            }
        }

        AcceptIf(_all, double.PositiveInfinity);
    }

    public void Iterate()
    {
        DrawVariances();
        foreach (var component in _neighbourhood.Components)
        {
            SumUp(component);
            foreach (var region in component)
            {
                SetRegionPrior(region, component.Length);
                Move([region]);
            }

            if (component.Length > 1)
            {
                SetShiftPrior(component.Length);
                Move(component);
            }
        }

        if (_neighbourhood.Rank > 0)
        {
            Stretch(_random.Index(_terms));
        }
    }

    private void DrawVariances()
    {
        for (var term = 0; term < _terms; term++)
        {
            var rate = CarScale + (_neighbourhood.Roughness(Coefficients, term) / 2);
            var shape = _parameters.CarShape + (_neighbourhood.Rank / 2.0);
            CarVariances[term] = rate / _random.Gamma(shape);
        }

        if (!IsGaussian)
        {
            return;
        }

        for (var region = 0; region < _all.Length; region++)
        {
            var rate = NoiseScale - _logLikelihood[region];
            var shape = _parameters.NoiseShape + (_likelihoods[region].Count / 2.0);
            Dispersions[region] = rate / _random.Gamma(shape);
        }
    }

    private void SumUp(int[] component)
    {
        for (var term = 0; term < _terms; term++)
        {
            _totals[term] = Neighbourhood.Total(Coefficients, component, term);
        }
    }

    private void SetRegionPrior(int region, double members)
    {
        var onTotal = _meanPrecision / (members * members);
        for (var term = 0; term < _terms; term++)
        {
            var (excess, weight) = _neighbourhood.Row(Coefficients, region, term, _totals[term]);
            var car = members > 1 ? 1 / CarVariances[term] : 0;
            _priorGradient[term] = -(car * excess) - (onTotal * _totals[term]);
            _priorPrecision[term] = (car * weight) + onTotal;
        }
    }

    private void SetShiftPrior(double members)
    {
        for (var term = 0; term < _terms; term++)
        {
            _priorGradient[term] = -_meanPrecision * _totals[term] / members;
            _priorPrecision[term] = _meanPrecision;
        }
    }

    // Adds one step to the coefficients of all these regions: a Gibbs draw for a Gaussian response, else Metropolis-Hastings.
    private void Move(ReadOnlySpan<int> regions)
    {
        Condition(regions);
        var logRatio = Propose();
        SetTrial(regions);
        for (var term = 0; term < _terms; term++)
        {
            logRatio += _step[term] * (_priorGradient[term] - (_priorPrecision[term] * _step[term] / 2));
        }

        if (AcceptIf(regions, IsGaussian ? double.PositiveInfinity : logRatio))
        {
            for (var term = 0; term < _terms; term++)
            {
                _totals[term] += regions.Length * _step[term];
            }
        }
    }

    private void Condition(ReadOnlySpan<int> regions)
    {
        _conditional.Reset(_priorGradient, _priorPrecision);
        foreach (var region in regions)
        {
            _likelihoods[region].AddTo(_conditional, Coefficients[region], Dispersions[region]);
        }

        if (!_conditional.Factor())
        {
            throw new FitException("the coefficients are too nearly collinear to sample; centre and scale the covariates");
        }
    }

    // Draws the step in standard coordinates, and returns the log of q(back) / q(forth).
    private double Propose()
    {
        if (!IsGaussian && _random.Uniform() < WalkShare)
        {
            DrawNoise(2.4 / Math.Sqrt(_terms));
            return 0;
        }

        // A count likelihood has heavier tails than its expansion, and a normal proposal would stick in them.
        var freedom = 4.0 + (2 * _terms);
        var scale = IsGaussian ? 1 : Math.Sqrt(freedom / _random.ChiSquare(freedom));
        var forth = DrawNoise(scale);
        var back = _conditional.Whiten(_conditional.Gradient);
        for (var term = 0; term < _terms; term++)
        {
            _step[term] += _conditional.Gradient[term];
        }

        return (freedom + _terms) / 2 * Math.Log((freedom + forth) / (freedom + back));
    }

    private double DrawNoise(double scale)
    {
        var squares = 0.0;
        for (var term = 0; term < _terms; term++)
        {
            _step[term] = scale * _random.Normal();
            squares += _step[term] * _step[term];
        }

        return squares;
    }

    private void SetTrial(ReadOnlySpan<int> regions)
    {
        _conditional.Correlate(_step);
        foreach (var region in regions)
        {
            for (var term = 0; term < _terms; term++)
            {
                _trial[region][term] = Coefficients[region][term] + _step[term];
            }
        }
    }

    // Multiplies τ, and the term's departures from its component means, by one factor. The Jacobian cancels the CAR density.
    private void Stretch(int term)
    {
        var logFactor = _random.Normal() * Math.Exp(-2 * _random.Uniform());
        var factor = Math.Exp(logFactor);
        foreach (var component in _neighbourhood.Components)
        {
            var mean = Neighbourhood.Total(Coefficients, component, term) / component.Length;
            foreach (var region in component)
            {
                Coefficients[region].CopyTo(_trial[region], 0);
                _trial[region][term] = mean + (factor * (Coefficients[region][term] - mean));
            }
        }

        var before = CarVariances[term];
        var after = before * factor * factor;
        var logRatio = (CarScale * ((1 / before) - (1 / after))) - (2 * _parameters.CarShape * logFactor);
        if (AcceptIf(_all, logRatio))
        {
            CarVariances[term] = after;
        }
    }

    // Takes the trial coefficients of these regions with probability exp(logRatio) times their likelihood ratio.
    private bool AcceptIf(ReadOnlySpan<int> regions, double logRatio)
    {
        foreach (var region in regions)
        {
            _trialLogLikelihood[region] = _likelihoods[region].LogLikelihood(_trial[region]);
            logRatio += (_trialLogLikelihood[region] - _logLikelihood[region]) / Dispersions[region];
        }

        var isAccepted = logRatio >= 0 || logRatio > -_random.Exponential();
        if (!isAccepted)
        {
            return false;
        }

        foreach (var region in regions)
        {
            _trial[region].CopyTo(Coefficients[region], 0);
            _logLikelihood[region] = _trialLogLikelihood[region];
        }

        return true;
    }
}
