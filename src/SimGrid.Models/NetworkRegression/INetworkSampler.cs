namespace SimGrid.Models.NetworkRegression;

/// <summary>Runs one chain after another from the mode, at its ranks.</summary>
internal interface INetworkSampler
{
    Estimate Current { get; }

    /// <summary>For each move of a sweep, the probability with which the last sweep made it.</summary>
    double[] Acceptance { get; }

    /// <summary>Starts a chain at a draw from the normal approximation about the mode.</summary>
    void Start();

    void Sweep(WarmUp warmUp);

    void Save(BinaryWriter writer);

    void Restore(BinaryReader reader);
}
