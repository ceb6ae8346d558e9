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
    internal static int[] LevelsAt(IReadOnlyList<Factor> factors, int position)
    {
        var levels = new int[factors.Count];
        for (var i = factors.Count - 1; i >= 0; i--)
        {
            (position, levels[i]) = Math.DivRem(position, factors[i].Levels.Count);
        }

        return levels;
    }

    /// <summary>"a=1,b=2", with the factors in order of name so that reordering a grid changes no label.</summary>
    internal static string Label(IReadOnlyList<Factor> factors, int position) => Label(factors, LevelsAt(factors, position));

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

    /// <summary>The level that a user means, however a number is spelled; -1 if there is none.</summary>
    internal int IndexOf(string text)
    {
        var wanted = Type is FactorType.Whole or FactorType.Real && Scalars.TryNumber(text, out var number)
            ? Scalars.Canonical(number)
            : text;
        return Levels.Select(level => level ?? "null").ToList().IndexOf(wanted);
    }
}
