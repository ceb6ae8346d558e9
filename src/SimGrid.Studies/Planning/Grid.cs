using SimGrid.Studies.Parameters;

namespace SimGrid.Studies.Planning;

/// <summary>One value of a factor.</summary>
/// <param name="Label">How tables show it. It is in no key.</param>
/// <param name="Text">The value in canonical form.</param>
/// <param name="Setting">Null where a row leaves the parameter to its default.</param>
internal sealed record Level(string? Label, string? Text, Setting? Setting)
{
    public static Level Of(Setting setting) => new(setting.Label, setting.Text, setting);

    public static Level DefaultOf(Parameter parameter) => new(parameter.Default, parameter.Default, Setting: null);
}

/// <summary>A parameter and the values that a grid gives it.</summary>
/// <param name="IsNamed">Its labels are names that the study gives the values.</param>
internal sealed record GridFactor(Parameter Parameter, IReadOnlyList<Level> Levels, bool IsNamed = false)
{
    public Factor Column()
    {
        var type = IsNamed ? FactorType.Text : Parameter.TypeOf([.. Levels.Select(level => level.Setting).OfType<Setting>()]);
        return new Factor(Parameter.Name, type, [.. Levels.Select(level => level.Label)]);
    }
}

/// <summary>
/// The combinations of levels, of the data or of a method. A position numbers one combination; the last factor runs fastest.
/// </summary>
/// <param name="rows">The combinations of the first factors, if those are listed and not crossed.</param>
internal sealed class Grid(IReadOnlyList<GridFactor> factors, IReadOnlyList<int[]>? rows)
{
    public static Grid Empty { get; } = new([], rows: null);

    public IReadOnlyList<GridFactor> Factors => factors;

    public IReadOnlyList<int[]>? Rows => rows;

    /// <summary>The factors as tables show them.</summary>
    public IReadOnlyList<Factor> Columns { get; } = [.. factors.Select(factor => factor.Column())];

    /// <summary>The number of combinations, which may be past any integer.</summary>
    public double Size
    {
        get
        {
            var crossed = factors.Skip(rows?[0].Length ?? 0);
            return crossed.Aggregate(rows?.Count ?? 1.0, (size, factor) => size * factor.Levels.Count);
        }
    }

    public int[] LevelsAt(int position) => Factor.LevelsAt(Columns, rows, position);

    public string Label(int position) => Factor.Label(Columns, LevelsAt(position));

    public IEnumerable<Setting> At(int position) =>
        factors.Zip(LevelsAt(position), (factor, level) => factor.Levels[level].Setting).OfType<Setting>();

    /// <summary>Leaves out the settings of its own factors, which it has taken over for the rows that omit them.</summary>
    public List<Setting> Beside(IEnumerable<Setting> settings) =>
        [.. settings.Where(setting => factors.All(factor => factor.Parameter != setting.Parameter))];
}
