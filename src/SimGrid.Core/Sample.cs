namespace SimGrid.Core;

/// <summary>One replication's data, and the truth that models are scored against and never see.</summary>
/// <param name="Data">What every method is given.</param>
/// <param name="Truth">The true value of each target, under the name that models give it.</param>
public sealed record Sample(DataSet Data, IReadOnlyList<Target> Truth)
{
    /// <summary>What the user should know about these data. Every fit of them repeats it.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Keeps some rows from the fit, and makes their responses the truth of <c>prediction</c>.</summary>
    /// <param name="data">The data; a holdout that it already has is dropped.</param>
    /// <param name="isHeldOut">Picks from the indices of its rows.</param>
    public static Sample HoldingOut(DataSet data, Func<int, bool> isHeldOut)
    {
        var rows = Enumerable.Range(0, data.Rows.Count).ToLookup(isHeldOut);
        var held = data.Rows.Take([.. rows[true]]);
        var fitted = data.Rows.Take([.. rows[false]]);
        if (held.Count == 0)
        {
            return new Sample(data with { Rows = fitted, Holdout = null }, []);
        }

        var truth = Target.Vector(Target.Prediction, held.Labels, [.. held.Response]);
        return new Sample(data with { Rows = fitted, Holdout = held.WithoutResponse() }, [truth]);
    }
}
