using SimGrid.Inputs.Documents;
using SimGrid.Inputs.Messages;
using SimGrid.Inputs.Tables;
using SimGrid.Inputs.Text;

namespace SimGrid.Inputs.Data;

/// <summary>Picks the rows in which every named column has one of its listed values.</summary>
public sealed class RowFilter
{
    private readonly MapNode _columns;

    private RowFilter(MapNode columns) => _columns = columns;

    public override string ToString() => string.Join(
        ";", _columns.Entries.Select(entry => $"{entry.Key}:{string.Join("|", entry.Value.Items.Select(Text))}"));

    public static RowFilter Read(Node node, string what)
    {
        if (node is not MapNode { Entries.Count: > 0 } columns)
        {
            throw node.Expected(what, "a column with its values, such as { year: [2018] }");
        }

        var values = columns.Entries.SelectMany(entry => entry.Value.Items);
        if (values.FirstOrDefault(item => item is not ScalarNode { IsNull: false }) is { } bad)
        {
            throw bad.Expected($"each value of {what}", "a single value");
        }

        return new RowFilter(columns);
    }

    internal IEnumerable<int> Columns(UserTable table) => _columns.Entries.Select(entry => table.Column(entry.Key, entry.Place));

    /// <summary>Values match as text, or as numbers (2018 and 2018.0) except in the column of ids, where 01 is not 1.</summary>
    internal bool[] Match(UserTable table, string? idColumn)
    {
        var picked = Enumerable.Repeat(true, table.RowCount).ToArray();
        foreach (var entry in _columns.Entries)
        {
            var cells = table.Texts(table.Column(entry.Key, entry.Place));
            var spellings = cells.Distinct().ToDictionary(cell => cell, Comparable);
            var present = spellings.Values.ToHashSet();
            if (entry.Value.Items.FirstOrDefault(item => !present.Contains(Comparable(Text(item)))) is { } absent)
            {
                throw new InputException(
                    absent.Place, Wording.Unknown($"value of column {Wording.Quote(entry.Key)}:", Text(absent), present));
            }

            var wanted = entry.Value.Items.Select(item => Comparable(Text(item))).ToHashSet();
            for (var row = 0; row < picked.Length; row++)
            {
                picked[row] &= wanted.Contains(spellings[cells[row]]);
            }

            string Comparable(string text) => CommonSpelling(text, isId: entry.Key == idColumn);
        }

        return picked;
    }

    private static string CommonSpelling(string text, bool isId)
    {
        // Past 15 digits, different ids would round to the same number.
        if (!isId && text.Length <= 15 && Scalars.TryNumber(text.Replace(',', '.'), out var number))
        {
            return Scalars.Canonical(number);
        }

        var upper = text.ToUpperInvariant();
        return upper is "TRUE" or "FALSE" ? upper : text;
    }

    private static string Text(Node value) => Spelling.Plain(value.AsText("a value"));
}
