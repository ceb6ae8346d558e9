using System.Collections.Immutable;

namespace SimGrid.Core;

/// <summary>Rows of data, stored by column. A role that the data do not fill is an empty column.</summary>
public sealed record Observations
{
    /// <summary>Names each row: for a file, its number among the data rows, from 1.</summary>
    public required IReadOnlyList<string> Labels { get; init; }

    /// <summary>The number of rows.</summary>
    public int Count => Labels.Count;

    /// <summary>The response, after any transform. Empty for held-out rows.</summary>
    public ImmutableArray<double> Response { get; init; } = [];

    /// <summary>The covariates, after any transforms.</summary>
    public IReadOnlyList<Covariate> Covariates { get; init; } = [];

    /// <summary>Each row's index into <see cref="DataSet.Regions"/>.</summary>
    public ImmutableArray<int> Region { get; init; } = [];

    /// <summary>Each row's time, in the data's own units.</summary>
    public ImmutableArray<double> Time { get; init; } = [];

    /// <summary>Each row's number of binomial trials.</summary>
    public ImmutableArray<double> Trials { get; init; } = [];

    /// <summary>Each row's Poisson exposure.</summary>
    public ImmutableArray<double> Exposure { get; init; } = [];

    /// <summary>
    /// The same rows as their user made them, which is what scripts see. Empty if the roles above say it all. Held-out rows
    /// lack the response here too.
    /// </summary>
    public IReadOnlyList<Column> Columns { get; init; } = [];

    /// <summary>The rows at these indices, in their order.</summary>
    public Observations Take(int[] rows) => new()
    {
        Labels = [.. rows.Select(row => Labels[row])],
        Response = Pick(Response, rows),
        Covariates = [.. Covariates.Select(covariate => covariate with { Values = Pick(covariate.Values, rows) })],
        Region = Pick(Region, rows),
        Time = Pick(Time, rows),
        Trials = Pick(Trials, rows),
        Exposure = Pick(Exposure, rows),
        Columns = [.. Columns.Select(column => column with { Values = Pick(column.Values, rows) })],
    };

    /// <summary>These rows as a model may see them when they are held out.</summary>
    public Observations WithoutResponse() =>
        this with { Response = [], Columns = [.. Columns.Where(column => column.Role != "response")] };

    private static ImmutableArray<T> Pick<T>(ImmutableArray<T> column, int[] rows) =>
        column.IsEmpty ? [] : [.. rows.Select(row => column[row])];
}

/// <summary>A named numeric column.</summary>
/// <param name="Name">The name that tables show.</param>
/// <param name="Values">One value for each row.</param>
public sealed record Covariate(string Name, ImmutableArray<double> Values);
