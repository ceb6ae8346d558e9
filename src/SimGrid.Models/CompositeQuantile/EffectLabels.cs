using System.Globalization;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>The elements of the targets. The generator and the models both take them from here, so truths line up.</summary>
internal sealed class EffectLabels(IEnumerable<string> covariates, IReadOnlyList<string> regions, IEnumerable<double> times)
{
    public string[] Covariates { get; } = [.. covariates];

    public string[] Periods { get; } = [.. times.Select(time => time.ToString(CultureInfo.InvariantCulture))];

    public string[] Slopes => [.. Covariates.SelectMany(covariate => regions.Select(region => $"{covariate}/{region}"))];

    public string[] Cells => [.. regions.SelectMany(region => Periods.Select(period => $"{region}/{period}"))];
}
