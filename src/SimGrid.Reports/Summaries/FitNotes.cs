using SimGrid.Storage.Ledgers;
using SimGrid.Studies.Fitting;

namespace SimGrid.Reports.Summaries;

/// <summary>A failure message or warning, how many fits had it, and the first that did.</summary>
public sealed record FitNote(bool IsFailure, string Text, FitPlace First)
{
    public long Count { get; internal set; }
}

/// <summary>Counts the fits of a summary, and keeps the first few distinct things that went wrong.</summary>
public sealed class FitNotes
{
    private const int MostOfEachKind = 5;

    private readonly List<FitNote> _notes = [];

    internal long Fits { get; private set; }

    public long Failed { get; private set; }

    public long Warned { get; private set; }

    public IReadOnlyList<FitNote> Examples => _notes;

    internal void Add(int scenario, int method, StoredFit fit)
    {
        Fits++;
        if (fit.Record.Warnings.Count > 0)
        {
            Warned++;
        }

        if (fit.Record.Status != FitStatus.Ok)
        {
            Failed++;
            Note(new FitNote(IsFailure: true, fit.Record.Message ?? "", new FitPlace(scenario, method, fit.Replication)));
        }

        for (var i = 0; i < fit.Record.Warnings.Count; i++)
        {
            Note(new FitNote(IsFailure: false, fit.Record.Warnings[i], new FitPlace(scenario, method, fit.Replication)));
        }
    }

    private void Note(FitNote note)
    {
        if (_notes.Find(known => known.IsFailure == note.IsFailure && known.Text == note.Text) is { } same)
        {
            same.Count++;
        }
        else if (_notes.Count(known => known.IsFailure == note.IsFailure) < MostOfEachKind)
        {
            note.Count = 1;
            _notes.Add(note);
        }
    }
}
