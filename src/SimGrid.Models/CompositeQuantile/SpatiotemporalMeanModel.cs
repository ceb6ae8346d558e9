namespace SimGrid.Models.CompositeQuantile;

internal sealed class SpatiotemporalMeanModel : SpatiotemporalModel<SpatiotemporalParameters>
{
    public override string Name => "spatiotemporal-mean";

    public override string Summary => "The same slopes and effects for the mean, with normal noise and normal priors.";
}
