using System.Collections.Immutable;

namespace SimGrid.Core;

/// <summary>What a column's values stand for.</summary>
public enum ColumnKind
{
    /// <summary>Real numbers.</summary>
    Real,

    /// <summary>Whole numbers.</summary>
    Whole,

    /// <summary>1 for true and 0 for false.</summary>
    Flag,

    /// <summary>Indices into the levels.</summary>
    Text,

    /// <summary>Indices into levels whose order means something, the first being the reference.</summary>
    Factor,
}

/// <summary>What more a column's values stand for, which matters only to scripts.</summary>
public enum ColumnClass
{
    /// <summary>Nothing more than its kind says.</summary>
    Plain,

    /// <summary>A factor whose levels are ranked.</summary>
    Ordered,

    /// <summary>Days since 1970-01-01.</summary>
    Date,

    /// <summary>Seconds since 1970-01-01 UTC.</summary>
    Instant,
}

/// <summary>A column as its user made it, whether or not it has a role.</summary>
/// <param name="Name">The user's name for it.</param>
/// <param name="Values">One for each row; NaN is missing.</param>
/// <param name="Kind">What they stand for.</param>
public sealed record Column(string Name, ImmutableArray<double> Values, ColumnKind Kind = ColumnKind.Real)
{
    /// <summary>The texts that the values index, for text and factors.</summary>
    public IReadOnlyList<string> Levels { get; init; } = [];

    /// <summary>Whether it is an ordered factor, a date or a time.</summary>
    public ColumnClass Class { get; init; }

    /// <summary>The key of <c>data</c> that names it, such as <c>response</c> or <c>covariates</c>; null if none does.</summary>
    public string? Role { get; init; }

    /// <summary>A factor whose levels are the texts in character order.</summary>
    public static Column OfTexts(string name, IReadOnlyList<string> texts)
    {
        var levels = texts.Distinct().Order(StringComparer.Ordinal).ToList();
        var codes = levels.Index().ToDictionary(level => level.Item, level => (double)level.Index);
        return new Column(name, [.. texts.Select(text => codes[text])], ColumnKind.Factor) { Levels = levels };
    }
}
