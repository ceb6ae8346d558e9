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

        if (parameters.CovariateRange is { Count: not 2 and var ends } && ends != 2 * covariates)
        {
            return [$"covariate_range has {ends / 2} pairs, but needs one, or one for each of the {covariates} covariates"];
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
        var data = problem.Data;
        var parameters = problem.Parameters;
        var spaces = problem.Cube.Spaces;
        foreach (var region in Enumerable.Range(0, problem.RegionCount).Where(region => problem.Rows[region].Count == 0))
        {
            yield return $"region {spaces.Regions[region]} has no rows to fit, so its estimates come from "
                + (problem.Links.Any(link => link.First == region || link.Second == region) ? "its neighbours and " : "")
                + "the prior alone";
        }

        if (data.Holdout is { } held && Enumerable.Range(0, held.Count).Count(IsOutside) is > 0 and var outside)
        {
            yield return $"held-out rows outside their region's covariate space ({outside}) are predicted at its nearest edge";
        }

        if (!problem.HasBaseline && Enumerable.Range(0, data.Rows.Count).Count(IsAtCorner) is > 0 and var pinned)
        {
            yield return $"rows at the lowest corner of their covariate space ({pinned}) are held at the lower bound; "
                + "start covariate_range lower or use baseline: car";
        }

        bool IsAtCorner(int row) =>
            problem.Cube.Locate(data.Rows, row) == problem.Cube.Support[CovariateSpaces.RegionOf(data.Rows, row)].Lower;

        bool IsOutside(int row) => !Holds(
            parameters.Domain == DiscrepancyDomain.Union ? spaces.Whole : spaces.Spaces[CovariateSpaces.RegionOf(held, row)],
            CovariateSpaces.Point(held, row));
    }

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
                if (Array.FindIndex([.. values], value => value < low || value > high) is >= 0 and var row)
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
        var needsSd = parameters is { Baseline: RegionBaseline.Car, BaselineSd: null };
        if (observed.Width == 0 && (parameters.Bounds is null || needsSd))
        {
            var keys = parameters.Baseline == RegionBaseline.Car ? "bounds and baseline_sd" : "bounds";
            yield return $"the response is the same in every row, so it gives no range of levels; set {keys}";
        }
        else if (LevelRange.Bounds(parameters, observed).Width is var width && width is < 1e-30 or > 1e30)
        {
            yield return Invariant($"the range of levels, {width}, is not between 1e-30 and 1e30; rescale the response");
        }
        else if (parameters.Omega > 0
            && !double.IsFinite(parameters.Omega * Math.Pow(1 + width, parameters.P) * Math.Pow(width, parameters.Q)))
        {
            yield return Invariant($"the discrepancy overflows over a range of levels of {width}; lower p or q");
        }
    }
}
