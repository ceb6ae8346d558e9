namespace SimGrid.Studies.Measuring;

/// <summary>The values of a category that get a share each. Where there are too many, the rarest share one.</summary>
public sealed class Categories
{
    public const int Most = 100;

    private const string Others = "(any other)";

    private readonly HashSet<string> _common;

    /// <param name="labels">Null where a fit has none.</param>
    public Categories(IEnumerable<string?> labels)
    {
        var counts = labels.OfType<string>().CountBy(label => label).ToList();
        var commonest = counts.OrderByDescending(count => count.Value).ThenBy(count => count.Key, StringComparer.Ordinal);
        _common = [.. commonest.Take(Most).Select(count => count.Key)];
        string[] rest = counts.Count > Most ? [Others] : [];
        Shown = [.. _common.Order(StringComparer.Ordinal).Union(rest)];
    }

    public IReadOnlyList<string> Shown { get; }

    internal string ShownAs(string label) => _common.Contains(label) ? label : Others;
}
