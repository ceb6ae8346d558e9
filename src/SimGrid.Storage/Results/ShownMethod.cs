using SimGrid.Studies.Fitting;
using SimGrid.Studies.Measuring;

namespace SimGrid.Storage.Results;

/// <summary>A method as tables show it: one of the study's, or one of several that its calls give.</summary>
/// <param name="Label">The shortest name that no other method has.</param>
/// <param name="FullName">For one of several, <c>m/value</c>; otherwise the label.</param>
/// <param name="Call">The index, in the study's layout, of the method that is run.</param>
public sealed record ShownMethod(string Label, string FullName, int Call)
{
    /// <summary>Its value in the <c>method</c> column; null if the call gives no other.</summary>
    public string? Value { get; init; }

    /// <summary>How many methods the call gives.</summary>
    public int Among { get; init; } = 1;

    public FitRecord ShareOf(FitRecord call) => Value is null ? call : SharedCall.Share(call, Value, Among);
}
