using SimGrid.Scripts.Interpreters;
using SimGrid.Scripts.Values;

namespace SimGrid.Scripts;

/// <summary>What a script gets as <c>params</c>.</summary>
public sealed class ScriptParameters() : SortedDictionary<string, ScriptValue>(StringComparer.Ordinal)
{
    /// <summary>A session's object goes as bytes to a host of its language, which unpacks it. Others get its level.</summary>
    internal ScriptValue AsValue(Language language) =>
        ScriptValue.Map([.. this.Select(each => (each.Key, For(each.Value, language)))]);

    /// <summary>The columns that a key such as <c>covariates</c> names; null if it names none.</summary>
    internal string[]? Columns(string role) =>
        TryGetValue(role, out var names) && names.Kind == ValueKind.Text ? names.Texts() : null;

    /// <summary>The column that has a role such as <c>response</c> in generated data.</summary>
    internal string ColumnIn(string role) => Columns(role)?[0] ?? (role == "response" ? "y" : role);

    private static ScriptValue For(ScriptValue value, Language language) =>
        value.Original is var (own, bytes) && own == language ? new ScriptValue(ValueKind.Bytes, []) { Bytes = bytes } : value;
}
