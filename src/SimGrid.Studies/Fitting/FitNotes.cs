using SimGrid.Core;
using SimGrid.Scripts;
using SimGrid.Scripts.Calling;
using SimGrid.Scripts.Interpreters;
using SimGrid.Studies.Planning;

namespace SimGrid.Studies.Fitting;

/// <summary>Makes the notes of one method's fits. A fit that shows nothing new gets the very list of the one before.</summary>
internal sealed class FitNotes(Plan plan)
{
    // A method that declares 'truth' may have a use for one that no target matches.
    private readonly bool _notesTruths =
        plan.IsScripted && !plan.Methods.Any(method => method.Script?.Takes(Functions.Fit, "truth") == true);

    private IReadOnlyList<CellNote>? _notes;
    private Provenance _ofData;
    private Provenance _ofFit;
    private IReadOnlyList<Target> _truth = [];
    private Finding? _identical;

    public static CellNote Of(PartVersion version) => new(NoteKind.Version, version.Name, version.Version);

    public static CellNote OfRead(PartVersion read) => new(NoteKind.Read, read.Name, read.Version);

    public static CellNote Of(Finding finding) => new(NoteKind.Finding, finding.Kind, finding.Text);

    public IReadOnlyList<CellNote> For(Draw draw, Provenance ofFit, Finding? identical)
    {
        var truth = _notesTruths ? draw.Sample?.Truth ?? [] : [];
        if (_notes is null || draw.Provenance != _ofData || ofFit != _ofFit || identical != _identical || !HasSameNames(truth))
        {
            _ofData = draw.Provenance;
            _ofFit = ofFit;
            _truth = truth;
            _identical = identical;
            _notes = Make();
        }

        return _notes;
    }

    private List<CellNote> Make()
    {
        Finding?[] findings = [.. _ofData.Findings, .. _ofFit.Findings, _identical, LackOfStartupFiles()];
        return
        [
            .. _ofData.Versions.Union(_ofFit.Versions).Select(Of),
            .. _ofData.Reads.Union(_ofFit.Reads).Select(OfRead),
            .. findings.OfType<Finding>().Select(Of),
            .. _truth.Select(truth => new CellNote(NoteKind.Truth, truth.Name)),
        ];
    }

    private Finding? LackOfStartupFiles()
    {
        var readsThem = plan.Scripts.All.Any(script => script.Language == Language.R);
        if (!readsThem || plan.Home?.Lacking().ToList() is not { Count: > 0 } lacking)
        {
            return null;
        }

        return new Finding(
            "startup files",
            $"some fits ran without the study's {string.Join(" and ", lacking)}, and so without its project library: "
            + $"they were not to be found in {plan.Home.Folder}");
    }

    private bool HasSameNames(IReadOnlyList<Target> truth)
    {
        for (var i = 0; i < truth.Count; i++)
        {
            if (i >= _truth.Count || truth[i].Name != _truth[i].Name)
            {
                return false;
            }
        }

        return true;
    }
}
