namespace SimGrid.Core;

/// <summary>The optional parts of a data set. Every data set has a response.</summary>
[Flags]
public enum DataRoles
{
    /// <summary>A response alone.</summary>
    None = 0,

    /// <summary>At least one covariate.</summary>
    Covariates = 1,

    /// <summary>A region for each row.</summary>
    Region = 2,

    /// <summary>A time for each row.</summary>
    Time = 4,

    /// <summary>A graph of the regions.</summary>
    Graph = 8,

    /// <summary>A number of binomial trials for each row.</summary>
    Trials = 16,

    /// <summary>A Poisson exposure for each row.</summary>
    Exposure = 32,
}
