using SimGrid.Grains.Contracts;
using SimGrid.Storage.Ledgers;

namespace SimGrid.Grains.Scheduling;

/// <summary>
/// Cuts a scenario's missing fits into blocks of about a target time. Cheap methods share long runs of
/// replications, and so their data sets; a slow or untimed fit goes alone, so that methods can run side by side.
/// </summary>
internal sealed class BlockCutter(int scenario, IEnumerable<(int Method, List<ReplicationRange> Missing)> lacking)
{
    private const int MostFits = 4096;

    private readonly List<(int Method, Stack<ReplicationRange> Missing)> _methods =
        [.. lacking.Select(each => (each.Method, new Stack<ReplicationRange>(Enumerable.Reverse(each.Missing))))];

    /// <param name="cost">Seconds for one fit of a method; 0 if it is not known.</param>
    public Block? Next(Func<int, double> cost, double targetSeconds)
    {
        _methods.RemoveAll(each => each.Missing.Count == 0);
        if (_methods.Count == 0)
        {
            return null;
        }

        var first = _methods.Min(each => each.Missing.Peek().First);
        var taken = new List<(int Method, Stack<ReplicationRange> Missing)>();
        var seconds = 0.0;
        var last = int.MaxValue;
        foreach (var each in _methods)
        {
            var range = each.Missing.Peek();
            var own = cost(each.Method) is > 0 and var known ? known : targetSeconds;
            if (range.First == first && (taken.Count == 0 || seconds + own <= targetSeconds))
            {
                taken.Add(each);
                (seconds, last) = (seconds + own, Math.Min(last, range.Last));
            }
            else if (range.First > first)
            {
                // Stop where this method joins in, so that from there on they share data sets.
                last = Math.Min(last, range.First - 1);
            }
        }

        var count = (int)Math.Clamp(Math.Min(targetSeconds / seconds, MostFits / taken.Count), 1, last - first + 1);
        foreach (var (_, missing) in taken)
        {
            if (missing.Pop() is var range && range.Count > count)
            {
                missing.Push(range with { First = first + count });
            }
        }

        return new Block(scenario, first, first + count - 1, [.. taken.Select(each => each.Method)], count * seconds);
    }
}
