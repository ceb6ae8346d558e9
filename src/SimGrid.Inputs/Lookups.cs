namespace SimGrid.Inputs;

/// <summary>Operations on collections that .NET lacks.</summary>
public static class Lookups
{
    /// <summary>The key's value, which is made and stored the first time. For one thread at a time.</summary>
    public static TValue GetOrAdd<TKey, TValue>(this IDictionary<TKey, TValue> known, TKey key, Func<TValue> make)
    {
        if (!known.TryGetValue(key, out var value))
        {
            value = make();
            known[key] = value;
        }

        return value;
    }

    /// <summary>Each distinct item's number, from 0, in the order in which they first come.</summary>
    public static Dictionary<T, int> Numbered<T>(this IEnumerable<T> items)
        where T : notnull => items.Distinct().Index().ToDictionary(each => each.Item, each => each.Index);

    /// <summary>Null if no name comes twice.</summary>
    internal static string? FirstRepeated(this IEnumerable<string> names) =>
        names.CountBy(name => name).FirstOrDefault(name => name.Value > 1).Key;
}
