using SimGrid.Inputs;
using SimGrid.Inputs.Messages;
using SimGrid.Scripts.Interpreters;

namespace SimGrid.Scripts;

/// <summary>The scripts of one study, and their interpreters.</summary>
/// <param name="home">Null if the study was stored without it.</param>
public sealed class ScriptSet(Edition edition, StudyHome? home) : IDisposable
{
    private readonly Dictionary<string, Script> _scripts = [];

    public Edition Edition => edition;

    public StudyHome? Home => home;

    public IEnumerable<Script> All => _scripts.Values;

    /// <summary>A file that is named twice with the same dependencies is one script.</summary>
    public Script Open(Language language, InputFile source, IReadOnlyList<InputFile> depends, Place place)
    {
        var script = new Script(language, source, depends, place);
        var key = string.Join('\0', script.Fingerprint.Append(script.Name));
        _scripts.TryAdd(key, script);
        return _scripts[key];
    }

    public void Dispose()
    {
        foreach (var script in All)
        {
            script.Dispose();
        }
    }
}
