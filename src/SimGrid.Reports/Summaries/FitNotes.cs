using SimGrid.Inputs.Messages;
using SimGrid.Storage.Ledgers;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Measuring;

namespace SimGrid.Reports.Summaries;

/// <summary>A failure message or warning, how many fits had it, and the first that did.</summary>
public sealed record FitNote(bool IsFailure, string Text, int Scenario, int Method, int Replication)
{
    public long Count { get; internal set; }
}

/// <summary>Counts the fits of a summary, and keeps the first few distinct things that went wrong.</summary>
public sealed class FitNotes
{
    private const int MostOfEachKind = 5;

    private readonly List<FitNote> _notes = [];
    private readonly OrderedDictionary<(string Method, string Target), long> _gaps = [];

    internal long Fits { get; private set; }

    public long Failed { get; private set; }

    public long Warned { get; private set; }

    public IReadOnlyList<FitNote> Examples => _notes;

    /// <summary>Says where fits lack a target that others of their scenario have, since that can bias its measures.</summary>
    public IEnumerable<string> Gaps()
    {
        foreach (var ((method, target), fits) in _gaps.Take(MostOfEachKind))
        {
            yield return $"{Wording.Quote(target)} is missing from {Wording.Count(fits, "fit")} of {Wording.Quote(method)} "
                + "that succeeded; its measures are of the others.";
        }

        if (_gaps.Count > MostOfEachKind)
        {
            yield return $"So it is in {Wording.Number(_gaps.Count - MostOfEachKind)} more pairs of a target and a method.";
        }
    }

    internal void AddGaps(string method, MethodSeries series)
    {
        foreach (var (target, own) in series.Targets)
        {
            var answered = own.Estimated + own.Labelled > 0 ? own.Estimated + own.Labelled : own.Count;
            var missing = series.OkWhere(own) - answered;
            if (missing > 0)
            {
                _gaps[(method, target)] = _gaps.GetValueOrDefault((method, target)) + missing;
            }
        }
    }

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
            Note(new FitNote(IsFailure: true, fit.Record.Message ?? "", scenario, method, fit.Replication));
        }

        for (var i = 0; i < fit.Record.Warnings.Count; i++)
        {
            Note(new FitNote(IsFailure: false, fit.Record.Warnings[i], scenario, method, fit.Replication));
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
