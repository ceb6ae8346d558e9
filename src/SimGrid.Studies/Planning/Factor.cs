using System.Globalization;
using SimGrid.Inputs.Documents;

namespace SimGrid.Studies.Planning;

public enum FactorType
{
    Whole,
    Real,
    Flag,
    Text,
}

/// <summary>A factor of the grid, with its levels in canonical text. A null level leaves an optional parameter unset.</summary>
public sealed record Factor(string Name, FactorType Type, IReadOnlyList<string?> Levels)
{
    /// <summary>Each factor's level index at a position in their crossing.</summary>
    /// <param name="rows">The combinations of the first factors, if those are listed and not crossed.</param>
    internal static int[] LevelsAt(IReadOnlyList<Factor> factors, IReadOnlyList<int[]>? rows, int position)
    {
        var levels = new int[factors.Count];
        var firstCrossed = rows?[0].Length ?? 0;
        for (var i = factors.Count - 1; i >= firstCrossed; i--)
        {
            (position, levels[i]) = Math.DivRem(position, factors[i].Levels.Count);
        }

        rows?[position].CopyTo(levels, 0);
        return levels;
    }

    /// <summary>"a=1,b=2", with the factors in order of name so that reordering a grid changes no label.</summary>
    public static string Label(IReadOnlyList<Factor> factors, IReadOnlyList<int> levels) => string.Join(
        ",",
        factors.Zip(levels)
            .OrderBy(pair => pair.First.Name, StringComparer.Ordinal)
            .Select(pair => $"{pair.First.Name}={pair.First.Levels[pair.Second] ?? "null"}"));

    /// <summary>A level as an int, double, bool or string.</summary>
    public object? Value(int level) => Levels[level] is not { } text ? null : Type switch
    {
        FactorType.Whole => (object)int.Parse(text, CultureInfo.InvariantCulture),
        FactorType.Real => double.Parse(text, CultureInfo.InvariantCulture),
        FactorType.Flag => text == "true",
        _ => text,
    };

    /// <summary>The level that a user means, however a number or a truth value is spelled; -1 if there is none.</summary>
    internal int IndexOf(string text)
    {
        var labels = Levels.Select(level => level ?? "null").ToList();
        return labels.Contains(text) ? labels.IndexOf(text) : labels.IndexOf(Canonical(text));
    }

    private static string Canonical(string text)
    {
        if (BareWords.Flag(text) is { } flag)
        {
            return flag ? "true" : "false";
        }

        var number = Scalars.TryNumber(text, out var finite) ? finite : BareWords.NonFinite(text);
        return number is null ? text : BareWords.Spell(number.Value);
    }
}
