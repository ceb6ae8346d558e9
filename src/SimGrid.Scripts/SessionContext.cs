using SimGrid.Scripts.Values;

namespace SimGrid.Scripts;

/// <summary>
/// What the session that wrote a study had beside what it sent. Hosts watch for a call that reaches for any of it. It is in no
/// key, and holds names and digests but no value.
/// </summary>
/// <param name="Directory">The working directory, from which a host copies the files that a call reads by relative paths.</param>
/// <param name="Attached">The names that R's attached packages give.</param>
/// <param name="Options">A digest of each of R's options, by name.</param>
public sealed record SessionContext(
    string Directory, IReadOnlyList<string> Variables, IReadOnlyList<string> Functions, IReadOnlyList<string> Attached,
    IReadOnlyDictionary<string, string> Options)
{
    internal bool Has(string name) => Variables.Contains(name) || Functions.Contains(name);

    internal ScriptValue AsValue() => ScriptValue.Map(
    [
        ("directory", ScriptValue.Of(Directory)),
        ("variables", ScriptValue.OfTexts(Variables)),
        ("functions", ScriptValue.OfTexts(Functions)),
        ("attached", ScriptValue.OfTexts(Attached)),
        ("options", ScriptValue.Map([.. Options.Select(option => (option.Key, ScriptValue.Of(option.Value)))])),
    ]);
}
