using SimGrid.Core;
using SimGrid.Numerics.Dense;
using SimGrid.Numerics.Glm;
using SimGrid.Numerics.Random;

namespace SimGrid.Models.NetworkRegression;

/// <summary>The one row of each region, in the order of the network's nodes. A held-out row has no weight.</summary>
internal sealed class RegionRows
{
    public const string Intercept = "intercept";

    /// <param name="isOverdispersed">Poisson counts are then negative binomial, and binomial ones beta-binomial.</param>
    public RegionRows(DataSet data, NetworkRegressionParameters parameters, bool isOverdispersed)
    {
        var family = parameters.Response;
        Family = family;
        IsOverdispersed = isOverdispersed;
        IsStandardised = parameters.Priors == Priors.Scaled;
        Count = data.Regions.Count;
        Counts = isOverdispersed && family == ResponseFamily.Poisson ? new NegativeBinomialCounts(data.Rows.Response) : null;
        MeanLink = family switch
        {
            ResponseFamily.Poisson => CanonicalLink.Log,
            ResponseFamily.Binomial => CanonicalLink.Logit,
            _ => CanonicalLink.Identity,
        };
        Names = [Intercept, .. data.Rows.Covariates.Select(covariate => covariate.Name)];
        Columns = [Constant(1), .. data.Rows.Covariates.Select((_, index) => ByRegion(rows => rows.Covariates[index].Values))];
        Origins = [0, .. data.Rows.Covariates.Select(covariate => IsStandardised ? covariate.Values.Average() : 0)];
        Scales = [1, .. data.Rows.Covariates.Select(covariate => IsStandardised ? Spread(covariate.Values) : 1)];
        Terms = [.. Columns.Select((values, term) => Array.ConvertAll(values, value => (value - Origins[term]) / Scales[term]))];
        Sizes = ByRegion(rows => family.Sizes(rows));

        var mean = data.Rows.Response.Sum() / family.Sizes(data.Rows).Sum();
        Shift = family == ResponseFamily.Gaussian ? mean : 0;
        Centre = family switch
        {
            ResponseFamily.Poisson => Math.Log(mean),
            ResponseFamily.Binomial => Math.Log(mean / (1 - mean)),
            _ => 0,
        };
        Fitted = GlmRows.Empty(Count);
        IsFitted = new bool[Count];
        FittedCount = data.Rows.Count;
        foreach (var (row, region) in data.Rows.Region.Index())
        {
            Fitted.Response[region] = data.Rows.Response[row] - Shift;
            Fitted.Size[region] = Sizes[region];
            IsFitted[region] = true;
        }

        Responses = [.. Fitted.Response];
        Offset = Constant(Centre);
        Saturated = [.. Fitted.Response.Zip(Fitted.Size, (response, size) => Link.Saturated(response, size))];

        double[] ByRegion(Func<Observations, IReadOnlyList<double>> column)
        {
            var values = new double[Count];
            foreach (var rows in new[] { data.Rows, data.Holdout }.OfType<Observations>())
            {
                foreach (var (region, value) in rows.Region.Zip(column(rows)))
                {
                    values[region] = value;
                }
            }

            return values;
        }
    }

    public ResponseFamily Family { get; }

    public int Count { get; }

    public int FittedCount { get; }

    /// <summary>Links the mean to the effects.</summary>
    public CanonicalLink MeanLink { get; }

    /// <summary>That of the regressions. A negative binomial is fitted as a logistic one.</summary>
    public CanonicalLink Link => Counts is null ? MeanLink : CanonicalLink.Logit;

    public bool IsOverdispersed { get; }

    /// <summary>Null unless the response is negative binomial.</summary>
    public NegativeBinomialCounts? Counts { get; }

    /// <summary>The log d of overdispersed counts, on which the trials, the offset and the saturated fit depend.</summary>
    public double LogOverdispersion { get; private set; }

    /// <summary>The offset of the hot and the background regression.</summary>
    public double[] Offset { get; }

    /// <summary>What makes a negative binomial deviance minus twice the log likelihood, so that dispersions compare.</summary>
    public double DevianceOffset { get; private set; }

    public string[] Names { get; }

    /// <summary>A column of ones, then the covariates as the data hold them.</summary>
    public double[][] Columns { get; }

    /// <summary>Those columns as they are fitted: less their origins, and over their scales.</summary>
    public double[][] Terms { get; }

    public bool IsStandardised { get; }

    public double[] Origins { get; }

    public double[] Scales { get; }

    /// <summary>Less <see cref="Shift"/>, and without the weights that <see cref="Fitted"/> may have.</summary>
    public double[] Responses { get; }

    /// <summary>Trials or exposure, of held-out rows too.</summary>
    public double[] Sizes { get; }

    public GlmRows Fitted { get; }

    public bool[] IsFitted { get; }

    public double[] Saturated { get; }

    /// <summary>Taken from a Gaussian response, whose sums of squares would otherwise lose digits to its mean.</summary>
    public double Shift { get; }

    /// <summary>The predictor of a constant fit. Coefficients measure departures from it.</summary>
    public double Centre { get; }

    /// <summary>Does nothing for the other families. Points of the regressions must then be evaluated again.</summary>
    public void SetOverdispersion(double logDispersion)
    {
        if (!IsOverdispersed)
        {
            return;
        }

        LogOverdispersion = logDispersion;
        if (Counts is null)
        {
            WeighTrials(Math.Exp(logDispersion));
            return;
        }

        var shape = Math.Exp(-logDispersion);
        for (var region = 0; region < Count; region++)
        {
            Offset[region] = Centre + Math.Log(Sizes[region]) + logDispersion;
            Fitted.Size[region] = IsFitted[region] ? Fitted.Response[region] + shape : 0;
            Saturated[region] = Link.Saturated(Fitted.Response[region], Fitted.Size[region]);
        }

        DevianceOffset = -2 * (Saturated.Sum() + Counts.LogCoefficients(logDispersion));
    }

    /// <summary>By what factor d raises a count's variance, at a mean for each trial or unit of exposure.</summary>
    public double Inflation(int region, double mean, double overdispersion) => Family == ResponseFamily.Poisson
        ? 1 + (overdispersion * Sizes[region] * mean)
        : 1 + ((Sizes[region] - 1) * overdispersion / (1 + overdispersion));

    /// <summary>The variance of a response without any dispersion, at a mean for each trial or unit of exposure.</summary>
    public double PlainVariance(int region, double mean) => Sizes[region] * Family switch
    {
        ResponseFamily.Binomial => mean * (1 - mean),
        ResponseFamily.Poisson => mean,
        _ => 1,
    };

    /// <summary>A new response, less <see cref="Shift"/>. An overdispersed count has a gamma exposure or a beta chance.</summary>
    public double DrawResponse(int region, double predictor, double dispersion, RandomStream random)
    {
        var size = Sizes[region];
        if (Counts is not null)
        {
            size = size * dispersion * random.Gamma(1 / dispersion);
        }
        else if (IsOverdispersed)
        {
            var success = random.Gamma(Family.Mean(predictor) / dispersion);
            var failure = random.Gamma(Family.Mean(-predictor) / dispersion);
            predictor = success + failure > 0 ? Math.Log(success / failure) : predictor;
        }

        return Family.Draw(predictor, size, Math.Sqrt(dispersion), random);
    }

    /// <summary>The value of a term where its column is 0, and 1 for the intercept.</summary>
    public double AtZero(int term) => term == 0 ? 1 : -Origins[term] / Scales[term];

    /// <summary>The design of these terms with constant effects.</summary>
    public Matrix ConstantDesign(int[] terms)
    {
        var design = new Matrix(Count, terms.Length);
        for (var region = 0; region < Count; region++)
        {
            foreach (var (column, term) in terms.Index())
            {
                design[region, column] = Terms[term][region];
            }
        }

        return design;
    }

    public double[] Constant(double value) => [.. Enumerable.Repeat(value, Count)];

    /// <summary>The regions in which a term is not 0. It has no more independent columns than that.</summary>
    public int Support(int term) => Terms[term].Count(value => value != 0);

    public double Deviance(GlmPoint point, int region) => 2 * (Saturated[region] - Fitted.LogLikelihood(point, region));

    // The SD, or 1 for a constant covariate, which can only have rank 0.
    private static double Spread(IReadOnlyList<double> values)
    {
        var mean = values.Average();
        var variance = values.Average(value => (value - mean) * (value - mean));
        return variance > 0 ? Math.Sqrt(variance) : 1;
    }

    // Beta-binomial counts are fitted as binomial ones with the weights of Williams (1982).
    private void WeighTrials(double overdispersion)
    {
        foreach (var region in Enumerable.Range(0, Count).Where(region => IsFitted[region] && Sizes[region] > 0))
        {
            var inflation = Inflation(region, mean: 0, overdispersion);
            Fitted.Response[region] = Responses[region] / inflation;
            Fitted.Size[region] = Sizes[region] / inflation;
            Saturated[region] = Link.Saturated(Fitted.Response[region], Fitted.Size[region]);
        }
    }
}
