using SimGrid.Core;
using SimGrid.Inputs.Documents;

namespace SimGrid.Scripts.Values;

/// <summary>The first five are those of <see cref="ColumnKind"/>. The hosts know them by number.</summary>
public enum ValueKind
{
    Real,
    Whole,
    Flag,
    Text,
    Factor,
    List,
    Frame,
    Null,
}

/// <summary>A value on its way to or from a script. Text is held as indices into its levels, and missing is NaN.</summary>
public sealed record ScriptValue(ValueKind Kind, double[] Numbers)
{
    public static ScriptValue Null { get; } = new(ValueKind.Null, []);

    public IReadOnlyList<string> Levels { get; init; } = [];

    public IReadOnlyList<ScriptValue> Items { get; init; } = [];

    public IReadOnlyList<string>? Names { get; init; }

    /// <summary>Not a list of one. R does not know the difference.</summary>
    public bool IsScalar { get; init; }

    public bool IsList => Kind is ValueKind.List or ValueKind.Frame;

    public bool IsText => Kind is ValueKind.Text or ValueKind.Factor;

    public int Count => IsList ? Items.Count : Numbers.Length;

    /// <summary>A list's item of this name; null if there is none, or it is itself null.</summary>
    public ScriptValue? this[string name] =>
        Entries().FirstOrDefault(entry => entry.Name == name).Value is { Kind: not ValueKind.Null } item ? item : null;

    public static ScriptValue Of(double number) => new(ValueKind.Real, [number]) { IsScalar = true };

    public static ScriptValue Of(bool flag) => new(ValueKind.Flag, [flag ? 1 : 0]) { IsScalar = true };

    public static ScriptValue Of(string text) => new(ValueKind.Text, [0]) { Levels = [text], IsScalar = true };

    public static ScriptValue Map(IReadOnlyList<(string Name, ScriptValue Value)> entries, ValueKind kind = ValueKind.List) =>
        new(kind, []) { Names = [.. entries.Select(entry => entry.Name)], Items = [.. entries.Select(entry => entry.Value)] };

    /// <summary>A vector if the items are single values of one kind, and otherwise a list.</summary>
    public static ScriptValue Vector(IReadOnlyList<ScriptValue> items) =>
        items.Count == 0 || items.Any(item => !item.IsScalar || item.Kind != items[0].Kind)
            ? new(ValueKind.List, []) { Items = items }
        : items[0].IsText
        ? new(ValueKind.Text, [.. items.Select((_, i) => (double)i)]) { Levels = [.. items.Select(item => item.Levels[0])] }
        : new(items[0].Kind, [.. items.Select(item => item.Numbers[0])]);

    /// <summary>The items of a list, or the values of a vector one by one.</summary>
    public IEnumerable<ScriptValue> Elements() => IsList ? Items : Numbers.Select(number => IsText && !double.IsNaN(number)
        ? Of(Levels[(int)number])
        : new ScriptValue(IsText ? ValueKind.Real : Kind, [number]) { IsScalar = true });

    internal IEnumerable<(string Name, ScriptValue Value)> Entries() => (Names ?? []).Zip(Elements());

    /// <summary>The values as ids: text as it is, and numbers in their shortest spelling.</summary>
    internal string[] Texts() => IsList
        ? [.. Items.SelectMany(item => item.Texts())]
        : Array.ConvertAll(
            Numbers, number => double.IsNaN(number) ? "NA" : IsText ? Levels[(int)number] : Scalars.Canonical(number));
}
