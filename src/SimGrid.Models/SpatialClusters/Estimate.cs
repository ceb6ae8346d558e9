namespace SimGrid.Models.SpatialClusters;

/// <summary>An estimate, with its standard error and interval where it has them.</summary>
internal readonly record struct Estimate(double Value, Spread? Spread = null);

/// <summary>A standard error and an interval.</summary>
internal readonly record struct Spread(double Se, double Lower, double Upper);
