using SimGrid.Core;
using SimGrid.Numerics.Glm;

namespace SimGrid.Models.NetworkRegression;

/// <summary>The one row of each region, in the order of the network's nodes. A held-out row has no weight.</summary>
internal sealed class RegionRows
{
    public const string Intercept = "intercept";

    public RegionRows(DataSet data, NetworkRegressionParameters parameters)
    {
        var family = parameters.Response;
        Count = data.Regions.Count;
        Counts = parameters.Family == NetworkFamily.NegativeBinomial ? new NegativeBinomialCounts(data.Rows.Response) : null;
        MeanLink = family switch
        {
            ResponseFamily.Poisson => CanonicalLink.Log,
            ResponseFamily.Binomial => CanonicalLink.Logit,
            _ => CanonicalLink.Identity,
        };
        Names = [Intercept, .. data.Rows.Covariates.Select(covariate => covariate.Name)];
        Terms = [Constant(1), .. data.Rows.Covariates.Select((_, index) => ByRegion(rows => rows.Covariates[index].Values))];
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

    public int Count { get; }

    public int FittedCount { get; }

    /// <summary>Links the mean to the effects.</summary>
    public CanonicalLink MeanLink { get; }

    /// <summary>That of the regressions. A negative binomial is fitted as a logistic one.</summary>
    public CanonicalLink Link => Counts is null ? MeanLink : CanonicalLink.Logit;

    /// <summary>Null unless the response is negative binomial.</summary>
    public NegativeBinomialCounts? Counts { get; }

    /// <summary>The negative binomial's log d, on which the trials, the offset and the saturated fit depend.</summary>
    public double LogOverdispersion { get; private set; }

    /// <summary>The offset of the hot and the background regression.</summary>
    public double[] Offset { get; }

    /// <summary>What makes a negative binomial deviance minus twice the log likelihood, so that dispersions compare.</summary>
    public double DevianceOffset { get; private set; }

    public string[] Names { get; }

    /// <summary>A column of ones, then the covariates.</summary>
    public double[][] Terms { get; }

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
        if (Counts is null)
        {
            return;
        }

        LogOverdispersion = logDispersion;
        var shape = Math.Exp(-logDispersion);
        for (var region = 0; region < Count; region++)
        {
            Offset[region] = Centre + Math.Log(Sizes[region]) + logDispersion;
            Fitted.Size[region] = IsFitted[region] ? Fitted.Response[region] + shape : 0;
            Saturated[region] = Link.Saturated(Fitted.Response[region], Fitted.Size[region]);
        }

        DevianceOffset = -2 * (Saturated.Sum() + Counts.LogCoefficients(logDispersion));
    }

    public double[] Constant(double value) => [.. Enumerable.Repeat(value, Count)];

    /// <summary>The regions in which a term is not 0. It has no more independent columns than that.</summary>
    public int Support(int term) => Terms[term].Count(value => value != 0);

    public double Deviance(GlmPoint point, int region) => 2 * (Saturated[region] - Fitted.LogLikelihood(point, region));
}
