namespace SimGrid.Models;

/// <summary>The parameter <c>priors</c> of every family.</summary>
internal enum Priors
{
    /// <summary>Set on standardised data, so that no answer depends on the data's units or origin.</summary>
    Scaled,

    /// <summary>The priors and the likelihood of the family's paper, in the data's own units.</summary>
    Paper,
}
