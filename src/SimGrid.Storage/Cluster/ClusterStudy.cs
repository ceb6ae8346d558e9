using SimGrid.Storage.Folders;

namespace SimGrid.Storage.Cluster;

public enum StudyState
{
    Stopped,
    Running,
    Finished,
    Failed,
}

/// <summary>A study on a cluster, as its coordinator last reported it.</summary>
/// <param name="Run">Changes whenever the study is stored anew.</param>
/// <param name="Coordinator">The silo that hands out its work; null if it has none, or that one is gone.</param>
/// <param name="Folds">Those that its coordinator has had run.</param>
public sealed record ClusterStudy(
    int Id, string Name, StudyState State, long Run, string? Coordinator, LiveProgress Progress, long Folds, string? Fault);
