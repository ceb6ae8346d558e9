using SimGrid.Inputs.Documents;
using SimGrid.Inputs.Messages;
using SimGrid.Inputs.Tables;
using SimGrid.Inputs.Text;

namespace SimGrid.Inputs.Data;

/// <summary>The table under <c>design</c>, as the rows that a study could have written out.</summary>
/// <param name="Columns">The names of its columns, in order. A row has no entry for a missing cell.</param>
public sealed record DesignFile(IReadOnlyList<string> Columns, ListNode Rows)
{
    private static readonly string[] Keys = ["file", "sheet", "decimal", "encoding"];

    /// <param name="design">A file's name, or a map that also says how to read it.</param>
    /// <param name="expected">Names that its columns may have. They tell the header from a title, and match loosely.</param>
    public static DesignFile Read(Node design, IReadOnlyList<string> expected, InputFiles inputs)
    {
        var table = Open(design, expected, inputs);
        if (table.RowCount == 0)
        {
            throw new InputException(table.HeaderPlace, "the design has a header but no rows");
        }

        var columns = table.NamedColumns();
        var names = columns.ConvertAll(column => NameOf(table, column, expected));
        if (names.Find(BareWords.IsNumber) is { } number)
        {
            throw new InputException(
                table.HeaderPlace, $"the design needs a header that names each column, and {Wording.Quote(number)} is no name");
        }

        var entries = columns.Zip(names, (column, name) => Entries(table, column, name, inputs.Warn)).ToList();
        return new DesignFile(names, new ListNode(table.HeaderPlace, [.. Enumerable.Range(0, table.RowCount).Select(RowAt)]));

        MapNode RowAt(int row) => new(table.PlaceOf(row), [.. entries.Select(cells => cells[row]).OfType<Entry>()]);
    }

    // Beside a column that is spelled exactly, a loose match stays as it is, and so is refused.
    private static string NameOf(UserTable table, int column, IReadOnlyList<string> expected) =>
        expected.FirstOrDefault(name => table.Find(name) == column) ?? table.Header[column];

    private static UserTable Open(Node design, IReadOnlyList<string> expected, InputFiles inputs)
    {
        if (design is ListNode)
        {
            throw new InputException(design.Place, "'design' names a file; rows that are written out go under 'grid'");
        }

        var map = design as MapNode ?? new MapNode(design.Place, [new Entry("file", design.Place, design)]);
        if (map.Without(Keys).Entries is [var stray, ..])
        {
            throw new InputException(stray.Place, Wording.Unknown("key of 'design':", stray.Key, Keys));
        }

        var options = new TableOptions(expected, inputs.Warn) { Sheet = map["sheet"]?.AsText("'sheet'") };
        if (map["decimal"]?.AsChoice("'decimal'", ["point", "comma"]) is { } mark)
        {
            options = options with { DecimalMark = Enum.Parse<DecimalMark>(mark, ignoreCase: true) };
        }

        if (map["encoding"] is { } encoding)
        {
            var named = TextFile.Named(encoding.AsText("'encoding'"));
            options = options with { Encoding = named ?? throw encoding.Expected("'encoding'", "a code page's name") };
        }

        var file = map["file"] ?? throw new InputException(design.Place, "'design' needs a 'file'");
        return inputs.Table(file.AsText("'file'"), file.Place, options);
    }

    /// <summary>A column's cells; null where one is missing.</summary>
    private static Entry?[] Entries(UserTable table, int column, string name, Action<Problem> warn)
    {
        var texts = table.Texts(column);
        var numbers = table.NumbersAmongText(column);
        var filled = Enumerable.Range(0, table.RowCount).Where(row => !table.IsMissing(row, column)).ToList();

        // A table has no quotes to tell them by, so 'no' beside 'low' and 'high' is text.
        var holdsFlags = filled.TrueForAll(row => BareWords.Flag(texts[row]) is not null);

        // As in pandas, one float makes all the numbers of a column floats.
        var holdsFloats = filled.Exists(
            row => numbers[row] is { } number && (!double.IsInteger(number) || texts[row].AsSpan().ContainsAny(".,eE")));
        var entries = new Entry?[table.RowCount];
        foreach (var row in filled)
        {
            var place = table.PlaceOf(row);
            var value = numbers[row] is { } number
                ? new ScalarNode(place, BareWords.Spell(number, holdsFloats))
                : Value(texts[row], holdsFlags, place);
            entries[row] = new Entry(name, table.HeaderPlace, value);
        }

        OtherColumns.WarnOfStrayText(table, column, numbers, "is read as text", warn);
        return entries;
    }

    private static Node Value(string text, bool holdsFlags, Place place)
    {
        if (text is ['[', .., ']'] or ['{', .., '}'] || (text is ['\'', .. var inner, '\''] && BareWords.LooksComputed(inner)))
        {
            return YamlReader.ReadValue(text, place);
        }

        return new ScalarNode(place, text, Quoted: !holdsFlags && BareWords.IsTyped(text));
    }
}
