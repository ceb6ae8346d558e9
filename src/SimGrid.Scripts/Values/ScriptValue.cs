using SimGrid.Core;
using SimGrid.Inputs.Documents;
using SimGrid.Scripts.Interpreters;

namespace SimGrid.Scripts.Values;

/// <summary>The first five are those of <see cref="ColumnKind"/>. The Python host knows them by number.</summary>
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
    Bytes,

    /// <summary>Something that only its own language can read. Its one level says what.</summary>
    Opaque,

    /// <summary>A list of the states that some calls start from. It is held as their keys.</summary>
    Seeds,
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

    /// <summary>A whole number that is written as 1.0 is. Python then gets a float, and otherwise an int.</summary>
    public bool IsFloat { get; init; }

    /// <summary>The object of a session that this level stands for, as its language serialised it.</summary>
    public (Language Language, byte[] Bytes)? Original { get; init; }

    public bool IsList => Kind is ValueKind.List or ValueKind.Frame;

    public bool IsText => Kind is ValueKind.Text or ValueKind.Factor;

    public int Count => IsList ? Items.Count : Numbers.Length;

    internal bool IsNumbers => Kind <= ValueKind.Flag;

    /// <summary>The single values of a vector, if any of them <see cref="IsFloat"/>.</summary>
    internal IReadOnlyList<ScriptValue>? AsWritten { get; init; }

    internal ColumnClass Class { get; init; }

    internal ReadOnlyMemory<byte> Bytes { get; init; }

    internal UInt128[] Keys { get; init; } = [];

    /// <summary>The extents of an array, whose first index runs fastest.</summary>
    internal int[]? Shape { get; init; }

    /// <summary>Of a frame or a matrix, unless its rows are only numbered.</summary>
    internal IReadOnlyList<string>? RowNames { get; init; }

    /// <summary>Of a matrix.</summary>
    internal IReadOnlyList<string>? ColumnNames { get; init; }

    /// <summary>For each dimension of an array, its names or none.</summary>
    internal string[][]? DimensionNames { get; init; }

    /// <summary>The item of this name; null if there is none, or it is itself null.</summary>
    public ScriptValue? this[string name]
    {
        get
        {
            for (var i = 0; i < Names?.Count && i < Count; i++)
            {
                if (Names[i] == name)
                {
                    var item = At(i);
                    return item.Kind == ValueKind.Null ? null : item;
                }
            }

            return null;
        }
    }

    public static ScriptValue Of(double number) => new(ValueKind.Real, [number]) { IsScalar = true };

    public static ScriptValue Of(bool flag) => new(ValueKind.Flag, [flag ? 1 : 0]) { IsScalar = true };

    public static ScriptValue Of(string text) => new(ValueKind.Text, [0]) { Levels = [text], IsScalar = true };

    public static ScriptValue Map(IReadOnlyList<(string Name, ScriptValue Value)> entries, ValueKind kind = ValueKind.List) =>
        new(kind, []) { Names = [.. entries.Select(entry => entry.Name)], Items = [.. entries.Select(entry => entry.Value)] };

    /// <summary>A vector if the items are single values of one kind, and otherwise a list.</summary>
    public static ScriptValue Vector(IReadOnlyList<ScriptValue> items)
    {
        if (items.Count == 0 || items.Any(item => !item.IsScalar || item.Kind != items[0].Kind))
        {
            return List(items);
        }

        if (items[0].IsText)
        {
            return OfTexts([.. items.Select(item => item.Levels[0])]);
        }

        var numbers = new ScriptValue(items[0].Kind, [.. items.Select(item => item.Numbers[0])]);
        return items.Any(item => item.IsFloat) ? numbers with { AsWritten = items } : numbers;
    }

    /// <summary>The items of a list, or the values of a vector one by one.</summary>
    public IEnumerable<ScriptValue> Elements() => IsList ? Items : AsWritten ?? Enumerable.Range(0, Count).Select(At);

    /// <summary>As scripts got it before format 3: with every map ordered by key, and every whole number an int.</summary>
    public ScriptValue BeforeFormat3()
    {
        var plain = this with { Items = [.. Items.Select(item => item.BeforeFormat3())], IsFloat = false, AsWritten = null };
        return Names is null ? plain : Map([.. plain.Entries().OrderBy(entry => entry.Name, StringComparer.Ordinal)]);
    }

    internal static ScriptValue List(IReadOnlyList<ScriptValue> items) => new(ValueKind.List, []) { Items = items };

    internal static ScriptValue OfWhole(int number) => new(ValueKind.Whole, [number]) { IsScalar = true };

    internal static ScriptValue OfWholes(IEnumerable<int> numbers) =>
        new(ValueKind.Whole, [.. numbers.Select(number => (double)number)]);

    internal static ScriptValue OfTexts(IReadOnlyList<string> texts) =>
        new(ValueKind.Text, [.. texts.Select((_, index) => (double)index)]) { Levels = texts };

    internal static ScriptValue Opaque(string what) => new(ValueKind.Opaque, []) { Levels = [what] };

    internal ScriptValue At(int index)
    {
        if (IsList)
        {
            return Items[index];
        }

        var number = Numbers[index];
        if (IsText)
        {
            return double.IsNaN(number) ? Of(number) : Of(Levels[(int)number]);
        }

        return new ScriptValue(Kind, [number]) { IsScalar = true };
    }

    internal IEnumerable<(string Name, ScriptValue Value)> Entries() => (Names ?? []).Zip(Elements());

    /// <summary>The values as ids: text as it is, and numbers in their shortest spelling.</summary>
    internal string[] Texts() => IsList ? [.. Items.SelectMany(item => item.Texts())] : Array.ConvertAll(Numbers, TextOf);

    private string TextOf(double number)
    {
        if (double.IsNaN(number))
        {
            return "NA";
        }

        return IsText ? Levels[(int)number] : Scalars.Canonical(number);
    }
}
