using SimGrid.Scripts.Values;

namespace SimGrid.Scripts;

/// <summary>What a script gets as <c>params</c>.</summary>
public sealed class ScriptParameters() : SortedDictionary<string, ScriptValue>(StringComparer.Ordinal)
{
    internal ScriptValue AsValue() => ScriptValue.Map([.. this.Select(each => (each.Key, each.Value))]);

    /// <summary>The columns that a key such as <c>covariates</c> names; null if it names none.</summary>
    internal string[]? Columns(string role) =>
        TryGetValue(role, out var names) && names.Kind == ValueKind.Text ? names.Texts() : null;
}
