namespace SimGrid.Storage.Folders;

/// <summary>A method that is set aside in a scenario, both as indices into the layout.</summary>
/// <param name="FitsLeft">Those that will not be run.</param>
public readonly record struct SetAsideCell(int Scenario, int Method, int FitsLeft);
