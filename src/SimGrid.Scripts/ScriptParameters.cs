using SimGrid.Scripts.Values;

namespace SimGrid.Scripts;

/// <summary>What a script gets as <c>params</c>.</summary>
public sealed class ScriptParameters() : SortedDictionary<string, ScriptValue>(StringComparer.Ordinal);
