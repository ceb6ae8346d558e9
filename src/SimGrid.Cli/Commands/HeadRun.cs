using SimGrid.Cli.Output;
using SimGrid.Cli.Slurm;
using SimGrid.Grains.Heads;

namespace SimGrid.Cli.Commands;

/// <summary>
/// What a run does besides when it is a head: it tells the user of its workers, and may keep them in Slurm's queue.
/// </summary>
internal sealed class HeadRun : IDisposable
{
    private readonly Terminal _terminal;
    private readonly SlurmWorkers? _slurm;
    private bool _hasBegun;

    /// <summary>Refuses what will not do, before anything is changed.</summary>
    public HeadRun(RunRequest request, Terminal terminal)
    {
        _terminal = terminal;
        Head = new Head(request.Head!.Settings, request.Plan, request.ToStore(), request.Folder);
        _slurm = request.Head.Slurm is { } slurm ? new SlurmWorkers(slurm, Head, request.Folder) : null;
    }

    public Head Head { get; }

    /// <summary>Call it with each report of progress, by when the head is listening.</summary>
    public void ShowNews(ProgressDisplay progress, RunWarnings warnings)
    {
        if (!_hasBegun)
        {
            _hasBegun = true;
            Begin(progress);
        }

        while (Head.Events.TryDequeue(out var next))
        {
            if (next.IsWarning)
            {
                progress.Clear();
                warnings.Show(next.Text);
            }
            else if (_slurm is null)
            {
                // Under Slurm the jobs' own states and errors say the same.
                Say(next.Text, progress);
            }
        }

        _slurm?.ShowMessages(text => Say(text, progress));
    }

    public void Dispose() => _slurm?.Stop(_terminal.Warn);

    private void Begin(ProgressDisplay progress)
    {
        // A session's program is inside its package, and not on the PATH.
        var program = _terminal.IsSession ? string.Join(' ', ThisProgram.Command.Select(Phrases.Argument)) : "simgrid";
        var join = $"{program} {WorkerCommand.Word} {WorkerCommand.Join} {Phrases.Argument(Head.Ticket.File)}";
        var howToJoin = _slurm is null ? $" Add a machine with: {join}" : "";
        Say($"Listening at {Head.Ticket.Address}.{howToJoin}", progress);
        _slurm?.Start();
    }

    private void Say(string text, ProgressDisplay progress)
    {
        progress.Clear();
        foreach (var line in text.Split('\n'))
        {
            _terminal.Note(line);
        }
    }
}
