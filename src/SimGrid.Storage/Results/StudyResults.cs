using SimGrid.Scripts;
using SimGrid.Storage.Ledgers;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Planning;

namespace SimGrid.Storage.Results;

/// <summary>
/// A folder's fits as tables, summaries and reports see them: where a call gives several methods, each is a method like any
/// other. Make it inside the snapshot that it reads, since a run may add methods.
/// </summary>
public sealed class StudyResults
{
    private readonly Lazy<HashSet<Cell>> _cells;

    public StudyResults(LedgerReader ledger)
    {
        Ledger = ledger;
        var planned = ledger.Study.Layout;
        _cells = new(() => [.. planned.Cells()]);
        Methods = ShownMethods.Of(planned, Notes(NoteKind.Method));
        var entries = Methods.Select(method => planned.Methods[method.Call] with { Label = method.Label });
        Layout = planned with { Methods = [.. entries] };
    }

    public LedgerReader Ledger { get; }

    public IReadOnlyList<ShownMethod> Methods { get; }

    /// <summary>The study's layout, with an entry for each of <see cref="Methods"/>.</summary>
    public StudyLayout Layout { get; }

    /// <summary>The fits of a scenario and one of <see cref="Methods"/>, in order.</summary>
    public IEnumerable<StoredFit> Fits(int scenario, int method)
    {
        var calls = Ledger.Fits(Layout.Cell(scenario, method), Ledger.Range(scenario));
        var shown = Methods[method];
        return shown.Value is null ? calls : calls.Select(call => call with { Record = shown.ShareOf(call.Record) });
    }

    /// <summary>An object belongs to each method that its call gives.</summary>
    public IEnumerable<(int Replication, SavedObject Saved)> SavedObjects(int scenario, int method) =>
        Ledger.SavedObjects(Layout.Cell(scenario, method), Ledger.Range(scenario));

    /// <summary>The notes of the study's own cells. The ledger also keeps those of its earlier forms.</summary>
    public List<NotedCell> Notes(NoteKind kind) => Ledger.Notes(kind).FindAll(noted => _cells.Value.Contains(noted.Cell));

    /// <summary>The one of several methods from a call that has this label or full name; null if there is none.</summary>
    public ShownMethod? FindShared(string name) =>
        Methods.FirstOrDefault(method => method.Value is not null && (method.Label == name || method.FullName == name));
}
