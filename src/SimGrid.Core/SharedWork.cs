using SimGrid.Numerics.Graphs;

namespace SimGrid.Core;

/// <summary>
/// Costly results that many fits need, computed once in a process. Each must be a pure function of its key, and nobody may
/// change it, so that no number depends on what happens to be cached.
/// </summary>
public static class SharedWork
{
    private const int MostEntries = 8;

    private static readonly OrderedDictionary<object, Lazy<object>> Entries = [];

    /// <summary>The smallest eigenpairs of a network's Laplacian.</summary>
    public static Eigenbasis Eigenbasis(Network network, int count) =>
        Get((network.Fingerprint, count), () => Numerics.Graphs.Eigenbasis.Smallest(network, count));

    /// <summary>The value under a key that is compared by value. While one thread computes it, others that ask wait.</summary>
    public static T Get<T>(object key, Func<T> compute)
        where T : class
    {
        Lazy<object>? entry;
        object typed = (typeof(T), key);
        lock (Entries)
        {
            // The entry used last goes to the end, and the first is dropped.
            if (!Entries.Remove(typed, out entry))
            {
                entry = new Lazy<object>(compute);
            }

            Entries.Add(typed, entry);
            if (Entries.Count > MostEntries)
            {
                Entries.RemoveAt(0);
            }
        }

        return (T)entry.Value;
    }
}
