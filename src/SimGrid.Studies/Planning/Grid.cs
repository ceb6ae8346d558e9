using SimGrid.Inputs.Documents;
using SimGrid.Inputs.Messages;
using SimGrid.Studies.Parameters;

namespace SimGrid.Studies.Planning;

/// <summary>A parameter and the values that a grid gives it.</summary>
internal sealed record GridFactor(Parameter Parameter, IReadOnlyList<Setting> Levels);

/// <summary>
/// Crossed factors, of the data or of a method. A position numbers one combination; the last factor runs fastest.
/// </summary>
internal sealed class Grid
{
    private Grid(IReadOnlyList<GridFactor> factors)
    {
        Factors = factors;
        Columns = [.. factors.Select(factor =>
            new Factor(
                factor.Parameter.Name, factor.Parameter.TypeOf(factor.Levels), [.. factor.Levels.Select(level => level.Text)]))];
    }

    public static Grid Empty { get; } = new([]);

    public IReadOnlyList<GridFactor> Factors { get; }

    /// <summary>The factors as tables show them.</summary>
    public IReadOnlyList<Factor> Columns { get; }

    /// <summary>The number of combinations, which may be past any integer.</summary>
    public double Size => Factors.Aggregate(1.0, (size, factor) => size * factor.Levels.Count);

    public static Grid Read(Node? node, ParameterSchema schema, string owner, IReadOnlyList<Setting> settings,
        Problems problems) => new(
    [
        .. (problems.Try(() => node?.AsMap("'grid'").Entries, null) ?? [])
            .Select(entry => problems.Try(() => ReadFactor(entry, schema.Find(entry, owner, []), settings), null))
            .OfType<GridFactor>(),
    ]);

    public IEnumerable<Setting> At(int position) =>
        Factors.Zip(Factor.LevelsAt(Columns, position), (factor, level) => factor.Levels[level]);

    private static GridFactor ReadFactor(Entry entry, Parameter parameter, IReadOnlyList<Setting> settings)
    {
        if (settings.FirstOrDefault(setting => setting.Parameter == parameter) is { } fixedAt)
        {
            throw new InputException(
                entry.Place, $"'{parameter.Name}' is a factor here but is also set at {fixedAt.Node.Place}; remove one");
        }

        if (entry.Value.IsNull || entry.Value.Items.Count == 0)
        {
            throw new InputException(entry.Place, $"factor '{parameter.Name}' has no levels");
        }

        var levels = entry.Value.Items.Select(parameter.Read).ToList();
        var seen = new HashSet<string?>();
        return levels.Find(level => !seen.Add(level.Text)) is { } repeated
            ? throw new InputException(
                repeated.Node.Place, $"factor '{parameter.Name}' has the level {repeated.Text ?? "null"} twice")
            : new GridFactor(parameter, levels);
    }
}
