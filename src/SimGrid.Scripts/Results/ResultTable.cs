using SimGrid.Core;
using SimGrid.Scripts.Values;

namespace SimGrid.Scripts.Results;

/// <summary>A data frame, coefficient matrix or list of records with a row for each term, each method, or both.</summary>
internal sealed class ResultTable
{
    // broom's columns that tell rows of one term apart.
    private static readonly string[] Qualifiers = ["effect", "component", "group", "response", "y.level"];
    private static readonly string[] TermColumns = ["term", "target", "contrast"];

    private readonly List<(string Name, ScriptValue Values)> _columns;
    private readonly int _rows;
    private readonly string[]? _terms;
    private readonly string[]? _methods;
    private readonly bool _hasParts;

    private ResultTable(List<(string Name, ScriptValue Values)> columns, IReadOnlyList<string>? rowNames, bool isFrame)
    {
        _columns = columns;
        _rows = columns[0].Values.Count;

        // Beside 'alternative', the method is only the title of a test.
        var isTest = columns.Exists(column => column.Name == "alternative");
        _methods = isTest ? null : TakeText("method");
        var terms = TermColumns.Select(TakeText).FirstOrDefault(column => column is not null);
        if (terms is null && isFrame && (rowNames ?? []).All(name => name.All(char.IsAsciiDigit)))
        {
            terms = TakeLavaansTerms() ?? TakeNamingColumns();
        }

        // R makes up row names from any named number, so with a row for each method they mean nothing.
        var isByMethodAlone = _methods?.Distinct().Count() == _rows;
        var named = terms ?? (isByMethodAlone ? null : rowNames?.ToArray());
        _hasParts = columns.Exists(column =>
            PartNames.IsTelling(column.Name) || (named is not null && PartNames.Of(column.Name) == Part.Estimate));
        _terms = terms is not null || _hasParts ? Qualified(named) : null;
    }

    public bool HasMethods => _methods is not null;

    public bool HasTerms => _terms is not null;

    /// <summary>Null if the value is no such table.</summary>
    public static ResultTable? Of(ScriptValue value)
    {
        if (ColumnsOf(value) is not { Count: > 0 } columns
            || columns.Exists(column => column.Values.Count != columns[0].Values.Count || column.Values.Kind > ValueKind.List))
        {
            return null;
        }

        var table = new ResultTable(LongTable.Widened(columns) ?? columns, value.RowNames, value.Kind == ValueKind.Frame);
        var isOneTarget = table is { _hasParts: true, _rows: 1 } && value.Kind == ValueKind.Frame;
        return table._terms is not null || table.HasMethods || isOneTarget ? table : null;
    }

    /// <summary>The rows as the elements of one target; null if the table has no parts, or has methods.</summary>
    public Target? AsOneTarget(TargetReader reader, string name) => !_hasParts || HasMethods
        ? null
        : reader.WithParts(name, ScriptValue.Map(Parts().ConvertAll(part => (part.Name, part.Values with { Names = _terms }))));

    /// <param name="nameless">The target of rows that have no term.</param>
    public IEnumerable<Target> Targets(TargetReader reader, string nameless)
    {
        var parts = Parts();
        var others = _columns.FindAll(column => !_hasParts || PartNames.Of(column.Name) == Part.Unknown);
        for (var row = 0; row < _rows; row++)
        {
            var term = _terms?[row];
            var method = _methods?[row];
            if (parts.Count > 0)
            {
                var given = ScriptValue.Map(parts.ConvertAll(part => (part.Name, part.Values.At(row))));
                yield return reader.WithParts(term ?? nameless, given) with { Method = method };
            }

            foreach (var (name, values) in others)
            {
                yield return reader.Read(term is null ? name : $"{term}/{name}", values.At(row)) with { Method = method };
            }
        }
    }

    private static List<(string Name, ScriptValue Values)>? ColumnsOf(ScriptValue value) => value switch
    {
        { Kind: ValueKind.Frame } => [.. value.Entries()],
        { IsNumbers: true, ColumnNames: { } names, Shape: [var rows, _] } =>
            [.. names.Select((name, column) => (name, ColumnOf(value, column, rows)))],
        { Kind: ValueKind.List, Names: null, Items: [{ IsList: true, Names: not null }, ..] } => ColumnsOfRecords(value.Items),
        { Kind: ValueKind.List } when value["term"] is { IsText: true } || value["method"] is { IsText: true, Count: > 1 } =>
            [.. value.Entries()],
        _ => null,
    };

    private static ScriptValue ColumnOf(ScriptValue matrix, int column, int rows) =>
        new(matrix.Kind, matrix.Numbers[(column * rows)..((column + 1) * rows)]);

    private static List<(string Name, ScriptValue Values)> ColumnsOfRecords(IReadOnlyList<ScriptValue> records) =>
    [
        .. records.SelectMany(record => record.Names ?? []).Distinct()
            .Select(name => (name, ScriptValue.List([.. records.Select(record => record[name] ?? ScriptValue.Null)]))),
    ];

    public static bool IsText(ScriptValue column) =>
        column.IsText || (column.IsList && column.Items.All(item => item is { IsText: true, Count: 1 }));

    private List<(string Name, ScriptValue Values)> Parts() =>
        _columns.FindAll(column => _hasParts && PartNames.Of(column.Name) is not (Part.Unknown or Part.Beside));

    // Removes the column. Null if there is no such column of text.
    private string[]? TakeText(string name)
    {
        var index = _columns.FindIndex(column => column.Name == name && IsText(column.Values));
        if (index < 0)
        {
            return null;
        }

        var texts = _columns[index].Values.Texts();
        _columns.RemoveAt(index);
        return texts.Contains("") ? throw new FitException($"a row of the result has an empty '{name}'") : texts;
    }

    // Such as f=~x, or f=~x.g2 in a second group, as lavaan's coef() names them.
    private string[]? TakeLavaansTerms()
    {
        if (Column("lhs") is not { } left || Column("op") is not { } signs || Column("rhs") is not { } right)
        {
            return null;
        }

        var groups = Column("group");
        var levels = Column("level");
        _columns.RemoveAll(column => column.Name is "lhs" or "op" or "rhs" or "group" or "level" or "block" or "label" or "exo");
        return [.. left.Select((name, row) => name + signs[row] + right[row] + Suffixes(row))];

        string Suffixes(int row) => Suffix(groups, "g", row) + Suffix(levels, "l", row);

        string[]? Column(string name) => _columns.Find(column => column.Name == name).Values?.Texts();

        static string Suffix(string[]? column, string letter, int row) =>
            column?[row] is null or "0" or "1" ? "" : $".{letter}{column[row]}";
    }

    // Columns of text beside numbers name the rows, whatever they are called, if they tell all the rows of a method apart.
    private string[]? TakeNamingColumns()
    {
        var naming = _columns.FindAll(column => IsText(column.Values) && PartNames.Of(column.Name) != Part.Beside);
        if (naming.Count == 0 || naming.Count == _columns.Count || _rows == 1 || _methods?.Distinct().Count() == _rows)
        {
            return null;
        }

        var names = naming.Select(column => column.Values.Texts())
            .Aggregate((before, next) => [.. before.Zip(next, (one, other) => $"{one}:{other}")]);
        if (names.Index().DistinctBy(row => (row.Item, _methods?[row.Index])).Count() < _rows)
        {
            return null;
        }

        _columns.RemoveAll(naming.Contains);
        return names;
    }

    private string[]? Qualified(string[]? terms)
    {
        if (terms is null)
        {
            return null;
        }

        var qualifiers = Qualifiers.Select(TakeText).OfType<string[]>().ToList();
        var repeated = terms.Index().GroupBy(row => (row.Item, _methods?[row.Index])).Where(rows => rows.Count() > 1);
        string[] qualified = [.. terms];
        foreach (var rows in repeated)
        {
            var telling = qualifiers.FindAll(column => rows.DistinctBy(row => column[row.Index]).Count() > 1);
            foreach (var (row, term) in rows)
            {
                qualified[row] = string.Join(':', [.. telling.Select(column => column[row]), term]);
            }
        }

        return qualified;
    }
}
