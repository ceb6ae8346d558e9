namespace SimGrid.Grains.Contracts;

// Every call may be repeated, because a call that times out may or may not have arrived. A call that waits for work
// holds no thread and gives up after Calls.LongestWait, well inside the Orleans response timeout. Every key is a GrainKey.

/// <summary>Hands a study's blocks out as threads come free.</summary>
internal interface IStudyGrain : IGrainWithStringKey
{
    /// <summary>Begins the work and returns at once.</summary>
    Task Start(StudyWork work);

    /// <summary>The progress after <paramref name="wait"/>, or sooner if the study ends.</summary>
    Task<StudyProgress> Watch(TimeSpan wait);
}

/// <summary>Cuts what a scenario still lacks into blocks, sized by the time its fits take.</summary>
internal interface IScenarioGrain : IGrainWithStringKey
{
    Task<Grant> Claim(BlockRequest request);
}

/// <summary>Has the folds of one tuned fit run side by side. It holds no thread while it waits for them.</summary>
internal interface ITuningGrain : IGrainWithStringKey
{
    /// <summary>Starts the tuning unless it has been started.</summary>
    Task<TuningState> Run(FitAddress fit, string? trace);
}

/// <summary>Runs one piece of work on its silo's compute pool and commits it.</summary>
internal interface IJobGrain : IGrainWithStringKey
{
    /// <summary>Starts the work unless it has been started.</summary>
    Task<JobState> Run(Work work, string? trace);

    /// <summary>Takes the work back, if no thread has begun it.</summary>
    Task<bool> Withdraw();
}

/// <summary>Runs a <see cref="Block"/>.</summary>
internal interface IReplicationGrain : IJobGrain;

/// <summary>Runs a <see cref="FoldOrder"/>.</summary>
internal interface IFoldGrain : IJobGrain;

/// <summary>A silo, as a coordinator addresses it about one run.</summary>
internal interface IWorkerGrain : IGrainWithStringKey
{
    /// <summary>The names of its queued and running jobs, which a new coordinator follows and does not start again.</summary>
    Task<string[]> Jobs();
}

/// <summary>A worker of a cluster with a database, as a client addresses it about one run.</summary>
internal interface ISubmissionGrain : IGrainWithStringKey
{
    /// <summary>Plans a stored study and starts its run. Null means that it is still planning.</summary>
    Task<SubmissionReply?> Submit(string study);
}
