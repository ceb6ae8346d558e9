using SimGrid.Inputs.Messages;
using SimGrid.Storage.Folders;
using SimGrid.Storage.Ledgers;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Planning;

namespace SimGrid.Grains.Heads;

/// <summary>The versions that each method runs under on a head. A worker with others must get the same bits.</summary>
[GenerateSerializer, Immutable]
internal sealed record HeadVersions(Dictionary<string, string>[] ByMethod)
{
    public static HeadVersions Of(Plan plan) => new([.. plan.Layout.Methods.Select((_, method) => Here(plan, method, []))]);

    /// <summary>Adds the packages that only stored fits tell of, since they are loaded in the middle of a call.</summary>
    public HeadVersions With(Plan plan, IEnumerable<NotedCell> stored)
    {
        var notes = stored.ToLookup(noted => noted.Cell.Method, noted => KeyValuePair.Create(noted.Note.Name, noted.Note.Text));
        return new([.. ByMethod.Zip(plan.Layout.Methods, Joined)]);

        Dictionary<string, string> Joined(Dictionary<string, string> known, MethodEntry method) =>
            known.UnionBy(notes[method.StoreKey], version => version.Key).ToDictionary();
    }

    /// <param name="samplesOf">Fetches a few of the head's fits of a method.</param>
    /// <exception cref="InputException">One comes out otherwise on this machine.</exception>
    public void Check(Plan plan, Func<int, IEnumerable<SampleFit>> samplesOf)
    {
        foreach (var (method, onHead) in ByMethod.Index())
        {
            var changes = Here(plan, method, onHead.Keys)
                .Where(here => onHead.GetValueOrDefault(here.Key, here.Value) != here.Value)
                .Select(here => $"{here.Key} {here.Value} instead of {onHead[here.Key]}").ToList();
            var differences = changes is [] ? [] : samplesOf(method).Select(fit => fit.DifferenceHere(plan, default));
            if (differences.OfType<string>().FirstOrDefault() is { } difference)
            {
                throw new InputException(
                    new Place(plan.Layout.Name),
                    $"{Machine.This.Name} has {Wording.List(changes)}, and there {difference} comes out otherwise. "
                    + "Give it the head's versions, or run the head under its versions with --recompute-versions");
            }
        }
    }

    private static Dictionary<string, string> Here(Plan plan, int method, IEnumerable<string> names) =>
        plan.CurrentVersions(method, names).DistinctBy(note => note.Name).ToDictionary(note => note.Name, note => note.Text);
}

[GenerateSerializer, Immutable]
internal sealed record SampleFitDto(int Scenario, int Replication, int Status, byte[] Result)
{
    public static SampleFitDto Of(SampleFit fit) =>
        new(fit.Scenario, fit.Replication, (int)fit.Record.Status, LedgerEntry.Of(default, fit.Replication, fit.Record).Result);

    public SampleFit Unpack(int method) => SampleFit.Decode(Scenario, method, Replication, (FitStatus)Status, Result);
}
