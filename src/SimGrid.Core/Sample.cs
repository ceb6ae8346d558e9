namespace SimGrid.Core;

/// <summary>One replication's data, and the truth that models are scored against and never see.</summary>
/// <param name="Data">What every method is given.</param>
/// <param name="Truth">The true value of each target, under the name that models give it.</param>
public sealed record Sample(DataSet Data, IReadOnlyList<Target> Truth)
{
    /// <summary>What the user should know about these data. Every fit of them repeats it.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Where the held-out responses are text, the classes that the truth of <c>prediction</c> indexes.</summary>
    public IReadOnlyList<string> Classes { get; init; } = [];

    /// <summary>Keeps some rows from the fit, and makes their responses the truth of <c>prediction</c>.</summary>
    /// <param name="data">The data; a holdout that it already has is dropped.</param>
    /// <param name="isHeldOut">Picks from the indices of its rows.</param>
    public static Sample HoldingOut(DataSet data, Func<int, bool> isHeldOut)
    {
        var rows = Enumerable.Range(0, data.Rows.Count).ToLookup(isHeldOut);
        return HoldingOut(data, [.. rows[false]], [.. rows[true]]);
    }

    /// <summary>The same with the indices of the rows to fit and of those to hold out, which need not be all.</summary>
    public static Sample HoldingOut(DataSet data, int[] fittedRows, int[] heldRows)
    {
        var held = data.Rows.Take(heldRows);
        var fitted = data.Rows.Take(fittedRows);
        if (held.Count == 0)
        {
            return new Sample(data with { Rows = fitted, Holdout = null }, []);
        }

        var text = held.Columns.FirstOrDefault(column => column is { Role: "response", Kind: >= ColumnKind.Text });
        var truth = Target.Vector(Target.Prediction, held.Labels, [.. text?.Values ?? held.Response]);
        var split = data with { Rows = fitted, Holdout = held.WithoutResponse() };
        return new Sample(split, [truth]) { Classes = text?.Levels ?? [] };
    }
}
