using SimGrid.Core;
using SimGrid.Inputs.Messages;
using SimGrid.Scripts.Values;

namespace SimGrid.Scripts.Data;

/// <summary>What cross-validation must know of a data set of any shape, to draw its folds and to score them.</summary>
/// <param name="Labels">The id of each row.</param>
/// <param name="Columns">The response and the regions in their roles, and at least those others that were asked for.</param>
public sealed record FoldRows(IReadOnlyList<string> Labels, IReadOnlyList<Column> Columns)
{
    public int Count => Labels.Count;

    /// <summary>Null if there is none, or if it has several values for a row, as a survival time has.</summary>
    public Column? Response => InRole("response");

    /// <summary>The names of all parts of the data.</summary>
    public IReadOnlyList<string> Names { get; private init; } = [];

    /// <summary>Each row's region, numbered as a built-in model would have it. Empty if there are none.</summary>
    public IReadOnlyList<int> Regions { get; private init; } = [];

    public static FoldRows Of(DataSet data)
    {
        List<Column> columns = [.. ScriptFrames.Columns(data.Rows, data.Regions)];
        return new(data.Rows.Labels, columns) { Names = columns.ConvertAll(each => each.Name), Regions = data.Rows.Region };
    }

    public Column? InRole(string role) => Columns.FirstOrDefault(column => column.Role == role);

    /// <param name="key">The key of the study that names the column.</param>
    /// <exception cref="FitException">There is no such column, or it has a gap.</exception>
    public Column Complete(string name, string key)
    {
        var column = Columns.FirstOrDefault(each => each.Name == name) ?? throw new FitException(Names.Contains(name)
            ? $"for '{key}', {Wording.Quote(name)} must have one number or text for each row"
            : $"for '{key}', {Wording.Unknown("column", name, Names)}");
        return column.Values.Any(double.IsNaN)
            ? throw new FitException($"for '{key}', {Wording.Quote(name)} must have no missing value")
            : column;
    }

    /// <summary>Reads what a host says of the data that it holds.</summary>
    internal static FoldRows Read(ScriptValue described, string region)
    {
        var count = (int)described["count"]!.Numbers[0];
        var response = ColumnOf("the response", described["response"], count);
        var others = described["columns"]?.Entries().Select(entry => ColumnOf(entry.Name, entry.Value, count)) ?? [];
        List<Column> columns =
            [.. others.Prepend(response is null ? null : response with { Role = "response" }).OfType<Column>()];
        var labels = described["labels"]?.Texts();
        return new FoldRows(labels?.Distinct().Count() == count ? labels : new NumberedLabels(count), columns)
        {
            Names = described["names"]?.Texts() ?? [],
            Regions = columns.Find(column => column.Name == region) is { } regions ? Numbered(regions) : [],
        };
    }

    private static Column? ColumnOf(string name, ScriptValue? value, int count) =>
        value is { Kind: <= ValueKind.Factor } && value.Count == count ? GeneratedTable.ColumnOf(name, value) : null;

    // A factor's by its levels, and others as they first appear.
    private static int[] Numbered(Column regions)
    {
        var distinct = regions.Kind == ColumnKind.Factor ? regions.Values.Distinct().Order() : regions.Values.Distinct();
        var numbers = distinct.Index().ToDictionary(each => each.Item, each => each.Index);
        return [.. regions.Values.Select(value => numbers[value])];
    }
}
