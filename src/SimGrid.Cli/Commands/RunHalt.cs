using System.Diagnostics;
using SimGrid.Cli.Sessions;
using SimGrid.Inputs.Messages;
using SimGrid.Scripts;
using SimGrid.Storage.Ledgers;
using SimGrid.Storage.Results;
using SimGrid.Studies.Fitting;

namespace SimGrid.Cli.Commands;

/// <summary>
/// Stops a run whose stored fits show that it cannot give right numbers: its generator repeats its draws, or a function lacks
/// something of the session.
/// </summary>
internal sealed class RunHalt(RunRequest request, LedgerReader ledger, CancellationToken interruption) : IDisposable
{
    private static readonly TimeSpan LookEvery = TimeSpan.FromSeconds(0.5);

    private readonly CancellationTokenSource _source = CancellationTokenSource.CreateLinkedTokenSource(interruption);
    private readonly Stopwatch _sinceLook = Stopwatch.StartNew();
    private List<SessionNeed> _needs = [];
    private string? _repeatedDraws;
    private int _seen;

    /// <summary>Cancelled by an interruption too.</summary>
    public CancellationToken Token => _source.Token;

    /// <summary>Cheap enough to call with every report of progress.</summary>
    public void LookIfDue()
    {
        if (_sinceLook.Elapsed > LookEvery)
        {
            _sinceLook.Restart();
            Look();
        }
    }

    public void Look()
    {
        var count = ledger.Notes(NoteKind.Need).Count + ledger.Notes(NoteKind.Finding).Count(IsOfRepeatedDraws);
        if (count == _seen)
        {
            return;
        }

        _seen = count;
        var results = new StudyResults(ledger);
        _needs = [.. results.Notes(NoteKind.Need).Select(noted => SessionNeed.In(noted.Note.Name)!).Distinct()];
        _repeatedDraws = results.Notes(NoteKind.Finding).Find(IsOfRepeatedDraws).Note?.Text;
        if (_needs.Count > 0 || _repeatedDraws is not null)
        {
            _source.Cancel();
        }
    }

    /// <exception cref="InputException">There is a cause to stop.</exception>
    public void ThrowIfHalted()
    {
        Look();
        var name = request.Plan.Layout.Name;
        if (_needs.Count > 0)
        {
            throw SessionLink.AskFor(request.Session, _needs, name);
        }

        if (_repeatedDraws is not null)
        {
            throw new InputException(new Place(name), $"{_repeatedDraws}. If the same data are meant, add --keep-going");
        }
    }

    public void Dispose() => _source.Dispose();

    private bool IsOfRepeatedDraws(NotedCell noted) => noted.Note.Name == Finding.RepeatedDraws && !request.Renewal.KeepGoing;
}
