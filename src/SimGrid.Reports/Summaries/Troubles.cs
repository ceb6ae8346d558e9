using SimGrid.Inputs;
using SimGrid.Inputs.Messages;
using SimGrid.Studies.Fitting;

namespace SimGrid.Reports.Summaries;

/// <summary>A number that may be only a lower bound.</summary>
public readonly record struct TroubleCount(long Value, bool IsExact)
{
    public override string ToString() => IsExact ? Wording.Number(Value) : $"at least {Wording.Number(Value)}";
}

/// <summary>Texts that are alike, and the fits that gave one.</summary>
/// <param name="Text">What they all say, and then the calls that led to the first.</param>
/// <param name="ByMethod">Commonest first.</param>
public sealed record TroubleGroup(
    string Text, TroubleCount Fits, IReadOnlyList<(string Method, TroubleCount Fits)> ByMethod, FitPlace First)
{
    public string Methods => string.Join(", ", ByMethod.Select(share => $"{share.Method}: {share.Fits}"));
}

/// <param name="Others">How many groups are not shown.</param>
public sealed record TroubleList(IReadOnlyList<TroubleGroup> Groups, TroubleCount Others)
{
    /// <summary>Null if all are shown.</summary>
    public string? Rest => Others.Value == 0 ? null : $"and {Others} other {(Others.Value == 1 ? "kind" : "kinds")}";
}

/// <summary>The failures, the warnings or the messages of some fits, grouped without their varying numbers.</summary>
/// <param name="methods">Their labels.</param>
public sealed class Troubles(IReadOnlyList<string> methods)
{
    private const int MostShown = 5;

    private readonly SortedDictionary<int, TroubleTally> _tallies = [];

    /// <summary>Those that gave any.</summary>
    public long Fits { get; private set; }

    /// <summary>The few commonest groups and each method's commonest, in order of their counts.</summary>
    public TroubleList Commonest()
    {
        var byForm = _tallies.Values.SelectMany(tally => tally.Entries).GroupBy(entry => entry.Form);
        var ranked = byForm.OrderByDescending(alike => alike.Sum(entry => entry.Fits)).ToList();
        var leading = _tallies.Values.Select(tally => tally.Commonest.Form).ToHashSet();
        var shown = ranked.Where((alike, rank) => rank < MostShown || leading.Contains(alike.Key)).Select(GroupOf).ToList();

        var known = Math.Max(ranked.Count, _tallies.Values.Select(tally => tally.MostHeld).DefaultIfEmpty().Max());
        var isExact = !_tallies.Values.Any(tally => tally.HasForgotten);
        return new TroubleList(shown, new TroubleCount(known - shown.Count, isExact));
    }

    internal void Add(FitPlace fit, IReadOnlyList<string> texts)
    {
        if (texts.Count == 0)
        {
            return;
        }

        Fits++;
        var tally = _tallies.GetOrAdd(fit.Method, () => new TroubleTally());
        for (var i = 0; i < texts.Count; i++)
        {
            tally.Add(fit, texts[i]);
        }
    }

    private TroubleGroup GroupOf(IGrouping<string, TroubleTally.Entry> alike)
    {
        var entries = alike.OrderByDescending(entry => entry.Fits).ToList();
        var gist = entries.Select(entry => entry.Gist).Aggregate(TroubleText.Common);
        var isExact = _tallies.Values.All(tally => tally.HasCountedAll(alike.Key));
        var fits = new TroubleCount(entries.Sum(entry => entry.Fits), isExact);
        var byMethod = entries.Select(entry => (methods[entry.First.Method], new TroubleCount(entry.Fits, entry.IsExact)));
        return new TroubleGroup(gist + entries[0].Details, fits, [.. byMethod], entries[0].First);
    }
}
