using SimGrid.Core;
using static System.FormattableString;

namespace SimGrid.Models.Monotone;

/// <summary>The data that the model refuses, and those that it fits with a warning.</summary>
internal static class MonotoneChecks
{
    public static IEnumerable<string> Faults(DataSet data, MonotoneParameters parameters)
    {
        var covariates = data.Rows.Covariates.Count;
        if (covariates is 0 or > UnitCube.MostCovariates)
        {
            return [$"the model takes one to five covariates, but the data have {covariates}"];
        }

        if (parameters.CovariateRange is { } range && range.Count != 2 && range.Count != 2 * covariates)
        {
            var pairs = range.Count / 2;
            return [$"covariate_range has {pairs} pairs, but needs one, or one for each of the {covariates} covariates"];
        }

        if (!parameters.Family.Sizes(data.Rows).Any(size => size > 0))
        {
            return [data.Rows.Count == 0 ? "there are no rows to fit" : "no row has any trials"];
        }

        List<string> faults = [.. parameters.Family.Faults(data.Rows), .. SpaceFaults(data, parameters)];
        return faults.Count > 0 ? faults : LevelFaults(data, parameters);
    }

    public static IEnumerable<string> Warnings(MonotoneProblem problem)
    {
        var regions = problem.Cube.Spaces.Regions;
        foreach (var region in Enumerable.Range(0, problem.RegionCount).Where(region => problem.Rows[region].Count == 0))
        {
            var isLinked = problem.Links.Any(link => link.First == region || link.Second == region);
            var sources = isLinked ? "its neighbours and the prior" : "the prior";
            yield return $"region {regions[region]} has no rows to fit, so its estimates come from {sources} alone";
        }

        if (problem.Parameters.Omega is null && problem.Data.Graph is { EdgeCount: > 0 })
        {
            yield return "the data have a graph, but no surface borrows from its neighbours; "
                + "give omega: { tune: ego } to borrow, or omega: 0 to keep them apart";
        }

        var outside = CountHeldOutside(problem);
        if (outside > 0)
        {
            yield return $"held-out rows outside their region's covariate space ({outside}) are predicted at its nearest edge";
        }

        var pinned = problem.HasBaseline ? 0 : CountAtLowestCorner(problem.Cube, problem.Data.Rows);
        if (pinned > 0)
        {
            yield return $"rows at the lowest corner of their covariate space ({pinned}) are held at the lower bound; "
                + "start covariate_range lower or use baseline: car";
        }
    }

    private static int CountHeldOutside(MonotoneProblem problem)
    {
        if (problem.Data.Holdout is not { } held)
        {
            return 0;
        }

        var spaces = problem.Cube.Spaces;
        var isUnion = problem.Parameters.Domain == DiscrepancyDomain.Union;
        return Enumerable.Range(0, held.Count).Count(row =>
        {
            var space = isUnion ? spaces.Whole : spaces.Spaces[CovariateSpaces.RegionOf(held, row)];
            return !Holds(space, CovariateSpaces.Point(held, row));
        });
    }

    private static int CountAtLowestCorner(UnitCube cube, Observations rows) => Enumerable.Range(0, rows.Count)
        .Count(row => cube.Locate(rows, row) == cube.Support[CovariateSpaces.RegionOf(rows, row)].Lower);

    private static bool Holds(Box box, double[] point) =>
        point.Index().All(x => x.Item >= box.Lower[x.Index] && x.Item <= box.Upper[x.Index]);

    private static IEnumerable<string> SpaceFaults(DataSet data, MonotoneParameters parameters)
    {
        foreach (var (axis, (name, values)) in data.Rows.Covariates.Index())
        {
            if (parameters.CovariateRange is { } range)
            {
                var low = range[2 * axis % range.Count];
                var high = range[((2 * axis) + 1) % range.Count];
                var row = Array.FindIndex([.. values], value => value < low || value > high);
                if (row >= 0)
                {
                    yield return Invariant(
                        $"covariate '{name}' is {values[row]} in row {data.Rows.Labels[row]}, outside covariate_range");
                }
            }
            else if (data.CovariateSpaces.Count == 0
                && values.Concat(data.Holdout?.Covariates[axis].Values ?? []).All(value => value == values[0]))
            {
                yield return Invariant($"covariate '{name}' is {values[0]} in every row, so it has no range; leave it out");
            }
        }
    }

    private static IEnumerable<string> LevelFaults(DataSet data, MonotoneParameters parameters)
    {
        var observed = LevelRange.Observed(parameters.Family, data.Rows);
        var width = LevelRange.Bounds(parameters, observed).Width / ResponseUnit.Of(data.Rows, parameters).Size;
        var needsSd = parameters is { Baseline: RegionBaseline.Car, BaselineSd: null };
        if (observed.Width == 0 && (parameters.Bounds is null || needsSd))
        {
            var keys = parameters.Baseline == RegionBaseline.Car ? "bounds and baseline_sd" : "bounds";
            yield return $"the response is the same in every row, so it gives no range of levels; set {keys}";
        }
        else if (width is < 1e-30 or > 1e30)
        {
            yield return Invariant($"the range of levels, {width}, is not between 1e-30 and 1e30");
        }
        else if (parameters.Omega is > 0 and var omega
            && !double.IsFinite(omega * Math.Pow(1 + width, parameters.P) * Math.Pow(width, parameters.Q)))
        {
            yield return Invariant($"the discrepancy overflows over a range of levels of {width}; lower p or q");
        }
    }
}
