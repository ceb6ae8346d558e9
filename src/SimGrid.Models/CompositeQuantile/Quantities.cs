using System.Globalization;
using SimGrid.Numerics.Graphs;

namespace SimGrid.Models.CompositeQuantile;

/// <summary>The quantities of one target.</summary>
/// <param name="Places">Where each element lies in a kept draw.</param>
internal sealed record QuantityKind(string Name, IReadOnlyList<string> Elements, int[] Places)
{
    /// <summary>The indices of an element, where it has two: its covariate and region, or its region and period.</summary>
    public Func<int, string>? Indices { get; init; }

    public string NameOf(int element) => $"{Name}[{Indices?.Invoke(element) ?? Elements[element]}]";
}

/// <summary>Names the parts of a kept draw: the effects, the intercepts, the scales and the prior variances.</summary>
internal sealed class Quantities
{
    public Quantities(CellLayout layout, SpatiotemporalParameters parameters)
    {
        var effects = new Effects(layout, parameters.VaryingSlopes);
        var labels = new EffectLabels(layout.Data.Rows.Covariates.Select(x => x.Name), layout.Data.Regions, layout.Times);
        string[] levels = parameters is CompositeQuantileParameters quantile
            ? [.. quantile.Probabilities.Select(tau => tau.ToString("G6", CultureInfo.InvariantCulture))]
            : ["mean"];
        SlopeLabels = labels.Slopes;
        SlopeStart = effects.Values.Length + levels.Length;
        Beta = Run("beta", labels.Covariates, 0);
        Theta = Run("theta", effects.Varying > 0 ? SlopeLabels : [], layout.Slopes) with
        {
            Indices = element => $"{labels.Covariates[element / layout.Regions]},{layout.Data.Regions[element % layout.Regions]}",
        };
        Spatial = Run("spatial", layout.Data.Regions, effects.SpatialStart);
        Temporal = Run("temporal", labels.Periods, effects.TemporalStart);
        Interaction = Run("interaction", labels.Cells, effects.InteractionStart) with
        {
            Indices = element => $"{layout.Data.Regions[element / layout.Periods]},{labels.Periods[element % layout.Periods]}",
        };
        Alpha = Run("alpha", levels, effects.Values.Length);
        Scale = Run("scale", levels, effects.Values.Length + levels.Length);

        string[] groups =
        [
            .. labels.Covariates.Select(name => $"beta/{name}"),
            .. labels.Covariates.Select(name => $"theta/{name}"),
            "spatial", "temporal", "interaction",
        ];
        var variances = new PriorVariances(layout, parameters);
        var spaceRank = layout.Regions - ConnectedParts.Of(layout.Space).Length;
        int[] drawn = [.. Enumerable.Range(0, groups.Length).Where(group => variances.IsDrawn(group, spaceRank))];
        var first = effects.Values.Length + (2 * levels.Length);
        var places = Array.ConvertAll(drawn, group => first + group);
        Variance = new QuantityKind("variance", Array.ConvertAll(drawn, group => groups[group]), places);
    }

    public QuantityKind Beta { get; }

    public QuantityKind Theta { get; }

    public QuantityKind Spatial { get; }

    public QuantityKind Temporal { get; }

    public QuantityKind Interaction { get; }

    public QuantityKind Alpha { get; }

    public QuantityKind Scale { get; }

    public QuantityKind Variance { get; }

    public QuantityKind[] All => [Beta, Theta, Spatial, Temporal, Interaction, Alpha, Scale, Variance];

    /// <summary>Each covariate in each region.</summary>
    public string[] SlopeLabels { get; }

    /// <summary>The sandwich numbers the effects and intercepts as a draw does, and from here the slopes β + θ.</summary>
    public int SlopeStart { get; }

    public int AdjustedCount => SlopeStart + SlopeLabels.Length;

    private static QuantityKind Run(string name, IReadOnlyList<string> elements, int first) =>
        new(name, elements, [.. Enumerable.Range(first, elements.Count)]);
}
