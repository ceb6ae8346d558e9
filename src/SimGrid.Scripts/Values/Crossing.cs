namespace SimGrid.Scripts.Values;

/// <summary>Shapes a value from one script, such as a truth, as a script in the other language expects it.</summary>
internal static class Crossing
{
    /// <summary>One number is a scalar, and numbers without names are an array.</summary>
    public static ScriptValue Of(ScriptValue value) => value switch
    {
        { Kind: ValueKind.List } => value with { Items = [.. value.Items.Select(Of)] },
        { Kind: > ValueKind.Factor } or { Shape: not null } => value,
        { Count: 1 } => value with { IsScalar = true, Names = null },
        { IsNumbers: true, Names: null } => value with { Shape = [value.Count] },
        _ => value,
    };
}
