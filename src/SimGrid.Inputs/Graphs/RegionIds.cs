using SimGrid.Inputs.Text;

namespace SimGrid.Inputs.Graphs;

/// <summary>
/// Finds the data's regions by the ids of another file. Ids match as text. Spreadsheets drop leading zeros and add ".0", so
/// they also match without those and without case, as long as that confuses no two of the data's.
/// </summary>
public sealed class RegionIds
{
    internal const int None = -1;

    private readonly Dictionary<string, int> _exact;
    private readonly Dictionary<string, int> _loose = [];

    public RegionIds(IReadOnlyList<string> ids)
    {
        Ids = ids;
        _exact = ids.Numbered();
        foreach (var (region, id) in ids.Index())
        {
            if (!_loose.TryAdd(Loose(id), region))
            {
                _loose.Clear();
                break;
            }
        }
    }

    public IReadOnlyList<string> Ids { get; }

    /// <summary>The region's number; -1 if the data have none with this id.</summary>
    public int Find(string id) => _exact.TryGetValue(id, out var region) ? region : _loose.GetValueOrDefault(Loose(id), None);

    internal bool Has(string id) => Find(id) != None;

    private static string Loose(string id)
    {
        var plain = id is [.., '.' or ',', '0'] ? id[..^2] : Spelling.Plain(id);
        return plain.TrimStart('0').ToUpperInvariant();
    }
}
