using System.Collections.Immutable;

namespace SimGrid.Core;

/// <summary>A range for each covariate, ends included.</summary>
/// <param name="Lower">The lower end of each range.</param>
/// <param name="Upper">The upper end of each range.</param>
public sealed record Box(ImmutableArray<double> Lower, ImmutableArray<double> Upper);
