using SimGrid.Inputs.Text;

namespace SimGrid.Inputs.Graphs;

/// <summary>
/// Finds the data's regions by the ids of another file. Ids match as text. Spreadsheets drop leading zeros and add ".0", so
/// they also match without those and without case, as long as that confuses no two of the data's.
/// </summary>
public sealed class RegionIds
{
    private readonly Dictionary<string, int> _exact;
    private readonly Dictionary<string, int> _loose = [];

    public RegionIds(IReadOnlyList<string> ids)
    {
        Ids = ids;
        _exact = ids.Index().ToDictionary(id => id.Item, id => id.Index);
        _loose = ids.Index().All(id => _loose.TryAdd(Loose(id.Item), id.Index)) ? _loose : [];
    }

    public IReadOnlyList<string> Ids { get; }

    /// <summary>The region's number; -1 if the data have none with this id.</summary>
    public int Find(string id) => _exact.TryGetValue(id, out var region) ? region : _loose.GetValueOrDefault(Loose(id), -1);

    internal bool Has(string id) => Find(id) >= 0;

    private static string Loose(string id) =>
        (id.EndsWith(".0", StringComparison.Ordinal) || id.EndsWith(",0", StringComparison.Ordinal) ? id[..^2]
            : Spelling.Plain(id)).TrimStart('0').ToUpperInvariant();
}
