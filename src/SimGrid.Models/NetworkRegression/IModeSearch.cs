namespace SimGrid.Models.NetworkRegression;

/// <summary>Chooses a model for the data and finds its posterior mode. It draws no random numbers.</summary>
internal interface IModeSearch
{
    bool IsDone { get; }

    void Step();

    /// <summary>What was found, once the search is done.</summary>
    NetworkMode Mode();

    void Save(BinaryWriter writer);

    void Restore(BinaryReader reader);
}
