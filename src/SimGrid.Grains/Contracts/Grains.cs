namespace SimGrid.Grains;

// Every call may be repeated, because a call that times out may or may not have arrived. A call that waits for work
// holds no thread and gives up after Calls.Patience, well inside the Orleans response timeout.

/// <summary>Hands a study's blocks out as threads come free.</summary>
public interface IStudyGrain : IGrainWithStringKey
{
    /// <summary>Begins the work and returns at once.</summary>
    Task Start(StudyWork work);

    /// <summary>The progress after <paramref name="wait"/>, or sooner if the study ends.</summary>
    Task<StudyProgress> Watch(TimeSpan wait);

    /// <summary>Hands out no more work, and ends running fits at their next step.</summary>
    Task Interrupt();
}

/// <summary>Cuts what a scenario still lacks into blocks, sized by the time its fits take.</summary>
public interface IScenarioGrain : IGrainWithStringKey
{
    /// <summary>The next block; null when all that the ledger lacked at the last scan has been handed out.</summary>
    Task<Block?> Claim(BlockRequest request);

    /// <summary>Has the block's replication grain run it.</summary>
    Task<BlockState> Run(Block block);
}

/// <summary>Runs one block on its silo's compute pool and commits the fits.</summary>
public interface IReplicationGrain : IGrainWithStringKey
{
    /// <summary>Starts the block unless it has been started.</summary>
    Task<BlockState> Run(Block block);
}

/// <summary>Has the folds of one tuned fit run side by side. It holds no thread while it waits for them.</summary>
public interface ITuningGrain : IGrainWithStringKey
{
    /// <summary>Starts the tuning unless it has been started.</summary>
    Task<TuningState> Run(FitAddress fit);
}

/// <summary>Runs one fold on its silo's compute pool and commits it. Its key is the fold's.</summary>
public interface IFoldGrain : IGrainWithStringKey
{
    /// <summary>Starts the fold unless it has been started or is stored. Null means that it is still running.</summary>
    Task<FoldOutcome?> Run(FoldOrder order);
}
