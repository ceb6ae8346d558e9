using SimGrid.Core;
using SimGrid.Inputs.Messages;
using SimGrid.Scripts.Calling;
using SimGrid.Scripts.Data;
using SimGrid.Studies.Planning;

namespace SimGrid.Studies.Splitting;

/// <summary>How the rows of a data set are split into folds. Its own holdout takes no part.</summary>
internal sealed record FoldRule
{
    /// <summary>Null where a column or a function decides.</summary>
    public int? Count { get; init; }

    public int Repeats { get; init; } = 1;

    public string? Column { get; init; }

    public UserFunction? Function { get; init; }

    public string? Group { get; init; }

    public string? Stratify { get; init; }

    public string? Order { get; init; }

    public bool Blocks { get; init; }

    /// <summary>The response is taken as classes even if it is numbers, and so is stratified unless something else is.</summary>
    public bool IsOfClasses { get; init; }

    public IEnumerable<string> Columns => new[] { Column, Group, Stratify, Order }.OfType<string>();

    /// <summary>All that decides its folds beside their number, in canonical form. Plain random folds have nothing.</summary>
    public IEnumerable<(string Name, string Text)> Describe()
    {
        (string Name, string? Text)[] parts =
        [
            ("folds", Function is null ? Column : StudyCode.Describe(Function)),
            ("group", Group), ("stratify", Stratify), ("order", Order), ("blocks", Blocks ? "true" : null),
        ];
        return parts.Where(part => part.Text is not null).Select(part => (part.Name, part.Text!));
    }

    public string InWords()
    {
        var folds = Count is { } count ? Wording.Count(count, "fold") : "folds";
        var how = this switch
        {
            { Function: { } function } => $"that a function of {function.Script.Name} draws",
            { Column: { } column } => $"as in the column {column}",
            { Order: { } order } => $"that each fit the past and predict what follows, by {order}",
            { Blocks: true } => "that are connected blocks of regions",
            { Group: { } group } => $"of random whole groups of {group}",
            _ => "of random rows, with each region in every fold if there are regions",
        };
        var isDealt = this is { Count: not null, Order: null, Blocks: false };
        var strata = Stratify ?? (IsOfClasses && isDealt ? "the response" : null);
        return $"{folds} {how}{(strata is null ? "" : $", stratified by {strata}")}{(Repeats > 1 ? $", {Repeats} times" : "")}";
    }

    /// <summary>Draws them, unless a <see cref="Function"/> does. The same stream gives all methods the same folds.</summary>
    /// <param name="table">Needed only for blocks.</param>
    /// <exception cref="FitException">The data do not allow them.</exception>
    public Folds Draw(FoldRows rows, DataSet? table, Key stream)
    {
        if (Column is not null)
        {
            // As in scikit-learn, rows of the fold -1 are never held out.
            var values = rows.Complete(Column, "folds").Values;
            var given = Folds.Ranks(values);
            var first = values.Min() == -1 ? 1 : 0;
            return given.Max() > 0
                ? Folds.Of(given.Max() + 1 - first, Array.ConvertAll(given, fold => fold - first))
                : throw new FitException($"the column {Wording.Quote(Column)} has only one fold");
        }

        var count = Count!.Value;
        if (Order is not null)
        {
            return ForwardFolds.Of(count, rows.Complete(Order, "order"));
        }

        if (Blocks)
        {
            return RegionBlocks.Of(count, table!, stream.Stream());
        }

        var strata = Stratify is null ? ClassesOf(rows) : rows.Complete(Stratify, "stratify");
        return Group is null
            ? RandomFolds.OfRows(count, rows, strata, stream.Stream())
            : RandomFolds.OfGroups(count, rows.Complete(Group, "group"), strata, stream.Stream());
    }

    private Column? ClassesOf(FoldRows rows) => IsOfClasses || rows.Response?.Kind >= ColumnKind.Text ? rows.Response : null;
}
