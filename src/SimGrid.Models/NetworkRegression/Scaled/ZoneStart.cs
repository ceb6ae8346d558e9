using SimGrid.Numerics.Clustering;
using SimGrid.Numerics.Dense;
using SimGrid.Numerics.Glm;

namespace SimGrid.Models.NetworkRegression.Scaled;

/// <summary>Makes a mixture to start from, in which the regions where a fit without zones lies high are probably hot.</summary>
internal static class ZoneStart
{
    private const double Confidence = 0.99;
    private const int NewtonSteps = 6;

    /// <summary>Sharp zones, whose odds keep their first SD, start from the upper of two groups of regions.</summary>
    public static Candidate Sharp(ScaledProblem problem, CandidateFit unmixed) =>
        From(problem, unmixed, groups: 2, isSharp: true);

    /// <summary>Soft zones start from the highest of three, which suits zones that are small.</summary>
    public static Candidate Soft(ScaledProblem problem, CandidateFit unmixed) =>
        From(problem, unmixed, groups: 3, isSharp: false);

    private static Candidate From(ScaledProblem problem, CandidateFit unmixed, int groups, bool isSharp)
    {
        var hot = Array.ConvertAll(High(problem, unmixed, groups), isHigh => isHigh ? Confidence : 1 - Confidence);
        var shapes = Array.ConvertAll(problem.Levels, level => level.FirstShapes());

        // An intercept that could vary from the start would take over the zones, and leave every region hot.
        shapes[Mixture.Hot][0] = new EffectShape(problem.Levels[Mixture.Hot].FixedRank(0) ?? 1);
        shapes[Mixture.Zone][0] = shapes[Mixture.Zone][0] with { HasFixedSd = isSharp };
        var start = problem.First().Reshaped(shapes);
        var mixture = problem.MixtureOf(start);
        var points = start.Estimate.In(mixture).Points;
        foreach (var (block, glm) in mixture.Blocks.Index())
        {
            for (var step = 0; step < NewtonSteps; step++)
            {
                points[block] = Irls.Step(glm, mixture.RowsOf(block, hot), points[block]).To;
            }
        }

        return start with { Estimate = start.Estimate.MovedTo(mixture.StateAt(points, hot)) };
    }

    // Where the intercept is constant, the responses above their means are taken instead.
    private static bool[] High(ScaledProblem problem, CandidateFit unmixed, int groups)
    {
        var rows = unmixed.Mixture.Rows;
        var regions = Enumerable.Range(0, rows.Count).ToArray();
        var coefficients = unmixed.Fitted.Estimate.Hot[0];
        if (coefficients.Length == 1)
        {
            return Array.ConvertAll(regions, region => rows.Fitted.Score(unmixed.State.Points[Mixture.Hot], region) > 0);
        }

        var basis = problem.Spectrum.Basis.Vectors;
        var intercepts = Array.ConvertAll(regions, region => Vectors.Dot(basis.Row(region)[..coefficients.Length], coefficients));
        var split = new LineKMeans(intercepts, groups);
        var labels = split.Labels(split.MostGroups);
        var upper = labels[regions.MaxBy(region => intercepts[region])];
        return Array.ConvertAll(labels, label => label == upper);
    }
}
