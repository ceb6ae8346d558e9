namespace SimGrid.Core;

/// <summary>
/// Declares a property of a parameter record as a key of the study file. The key is the property's name in snake_case
/// and its default is the property's initial value. The type is <c>int</c>, <c>double</c>, <c>bool</c>, <c>string</c>,
/// an enum (written in kebab-case) or an <c>IReadOnlyList</c> of those; a nullable type makes it optional.
/// </summary>
/// <remarks>Only values that differ from the default enter a key, so changing a default needs a new version.</remarks>
/// <param name="summary">One sentence for <c>simgrid describe</c>.</param>
[AttributeUsage(AttributeTargets.Property)]
public sealed class ParameterAttribute(string summary) : Attribute
{
    /// <summary>One sentence for <c>simgrid describe</c>.</summary>
    public string Summary => summary;

    /// <summary>The smallest value allowed.</summary>
    public double AtLeast { get; set; } = double.NegativeInfinity;

    /// <summary>The largest value allowed.</summary>
    public double AtMost { get; set; } = double.PositiveInfinity;

    /// <summary>Values must be greater than this.</summary>
    public double Above { get; set; } = double.NegativeInfinity;

    /// <summary>Values must be less than this.</summary>
    public double Below { get; set; } = double.PositiveInfinity;

    /// <summary>Where a search that is given no upper end starts, to widen from there. With NaN it must be given one.</summary>
    public double SearchUpTo { get; set; } = double.NaN;
}

/// <summary>A fault that the limits of single parameters cannot express.</summary>
/// <param name="Parameter">The key, as the study file spells it, whose line the message points to.</param>
/// <param name="Message">The cause.</param>
public sealed record ParameterProblem(string Parameter, string Message);
