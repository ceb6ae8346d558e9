using SimGrid.Inputs.Documents;
using SimGrid.Inputs.Messages;
using SimGrid.Studies.Parameters;

namespace SimGrid.Studies.Planning;

/// <summary>The names under <c>common</c>. Scenarios that differ only in these draw the same random numbers.</summary>
internal sealed class CommonFactors(IReadOnlyList<string> names)
{
    public static CommonFactors None { get; } = new([]);

    public IReadOnlyList<string> Names => names;

    /// <param name="settings">A name may be among these, so that fixing a factor at one level keeps that level's fits.</param>
    /// <param name="overridden">A profile or <c>--set</c> may have taken a factor away, which is then no typo.</param>
    public static CommonFactors Read(Node? node, Grid grid, IEnumerable<Setting> settings, bool overridden)
    {
        var factors = grid.Columns.Select(factor => factor.Name).ToList();
        List<string> known = [.. factors, .. settings.Select(setting => setting.Parameter.Name)];
        var names = new SortedSet<string>(StringComparer.Ordinal);
        foreach (var item in node?.Items ?? [])
        {
            var name = item.AsText("a factor under 'common'");
            if (!known.Contains(name) && !overridden)
            {
                throw new InputException(item.Place, Wording.Unknown("factor", name, factors));
            }

            names.Add(name);
        }

        return new CommonFactors([.. names]);
    }

    /// <summary>The settings that draws still depend on.</summary>
    public IEnumerable<Setting> Others(IEnumerable<Setting> settings) =>
        settings.Where(setting => !names.Contains(setting.Parameter.Name));
}
