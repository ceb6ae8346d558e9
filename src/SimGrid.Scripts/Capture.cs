using SimGrid.Scripts.Interpreters;
using SimGrid.Scripts.Values;

namespace SimGrid.Scripts;

/// <summary>A call that a host has written down. Its value goes to FILE.value, and an error leaves FILE.failed.</summary>
public sealed record CapturedCall(Script Script, string Function, string File);

/// <summary>Asks hosts to write down calls for a session to make itself, with their arguments and random state.</summary>
/// <param name="functions">Those whose calls are wanted. Of several calls of one, the last is kept.</param>
public sealed class Capture(string folder, Language language, params string[] functions)
{
    private readonly List<CapturedCall> _asked = [];

    /// <summary>A function whose call fails once it is written down, without being made.</summary>
    public string? Skipped { get; init; }

    /// <summary>In the order in which they began.</summary>
    public IEnumerable<CapturedCall> Calls => _asked.Where(call => File.Exists(call.File));

    internal ScriptValue? RequestFor(Script script, string function)
    {
        if (script.Language != language || !functions.Contains(function))
        {
            return null;
        }

        var call = new CapturedCall(script, function, Path.Combine(Directory.CreateDirectory(folder).FullName, function));
        _asked.RemoveAll(earlier => earlier.Function == function);
        _asked.Add(call);
        File.Delete($"{call.File}.value");
        File.Delete($"{call.File}.failed");
        return ScriptValue.Map([("file", ScriptValue.Of(call.File)), ("skips", ScriptValue.Of(function == Skipped))]);
    }
}
