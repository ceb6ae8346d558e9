using SimGrid.Core;
using SimGrid.Inputs;
using SimGrid.Studies.Fitting;

namespace SimGrid.Studies.Measuring;

/// <summary>The elements of one method's vector, as they first come, with a scalar's series for each that is kept.</summary>
public sealed class ElementSeries(string target, Criteria criteria, Keeping keeping)
{
    // A target that is a scalar in only some scenarios is a vector of one there.
    private static readonly NumberedLabels OfScalar = new(1);

    private readonly OrderedDictionary<string, TargetSeries?> _series = [];
    private IReadOnlyList<string> _lastNames = [];
    private TargetSeries?[] _lastSeries = [];

    /// <summary>Not all of them if <see cref="IsTooLong"/>.</summary>
    public IReadOnlyList<string> Names => _series.Keys;

    public bool IsTooLong => _series.Count > keeping.MostElements;

    /// <summary>Whether the method named them, so that they are more than places.</summary>
    public bool AreNamed { get; private set; }

    /// <summary>Whether they are the true and false of a selection.</summary>
    public bool AreFlags { get; private set; }

    /// <summary>The fits that have only their metrics stored.</summary>
    public int Unstored { get; private set; }

    /// <summary>Null if no fit has the element, or it is not kept.</summary>
    public TargetSeries? this[string element] => _series.GetValueOrDefault(element);

    internal void Add(int scenario, int replication, ScoredTarget scored)
    {
        if (scored.Estimates is not { } given)
        {
            Unstored++;
            return;
        }

        // The number of a cluster means nothing by itself.
        if (IsTooLong || given.Kind is TargetKind.Partition or TargetKind.Category)
        {
            return;
        }

        AreFlags |= given.Kind == TargetKind.Selection;
        var series = SeriesOf(given.Elements ?? OfScalar);
        for (var place = 0; place < series.Length; place++)
        {
            series[place]?.AddElement(scenario, replication, given, scored.Truth, place);
        }
    }

    private static bool AreSame(IReadOnlyList<string> first, IReadOnlyList<string> second)
    {
        if (first is NumberedLabels && second is NumberedLabels)
        {
            return first.Count == second.Count;
        }

        return first.SequenceEqual(second);
    }

    private TargetSeries?[] SeriesOf(IReadOnlyList<string> names)
    {
        if (!AreSame(names, _lastNames))
        {
            AreNamed |= names is not NumberedLabels;
            _lastNames = names;
            _lastSeries = [.. names.Select(SeriesOf)];
        }

        return _lastSeries;
    }

    private TargetSeries? SeriesOf(string element) => _series.GetOrAdd(
        element, () => keeping.Elements(new Quantity(target, element)) ? new TargetSeries(target, criteria) : null);
}
