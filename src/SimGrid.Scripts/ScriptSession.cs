using SimGrid.Core;
using SimGrid.Inputs.Messages;
using SimGrid.Scripts.Interpreters;
using SimGrid.Scripts.Values;

namespace SimGrid.Scripts;

/// <summary>
/// The interpreters of one thread, each started when it is first needed. The scripts of a language share one, so that data need
/// not leave it.
/// </summary>
public sealed class ScriptSession(ScriptSet scripts) : IDisposable
{
    private readonly Dictionary<Language, Interpreter> _interpreters = [];

    internal ScriptSet Scripts => scripts;

    /// <summary>Loads the script, so that a fault in it shows before anything runs.</summary>
    /// <param name="own">The parameters of the method that is to be called.</param>
    /// <returns>The keys that the function reads from its list of parameters.</returns>
    /// <exception cref="InputException">It does not load, or its function cannot be called.</exception>
    public string[] Check(Script script, string function, IEnumerable<string> own)
    {
        Load(script);
        var signature = script.SignatureOf(function)
            ?? throw script.CannotLoad($"it must define the function {Signature.Usage(function)}");
        if (signature.Fault([.. own.Union(scripts.ScenarioParameters)]) is { } fault)
        {
            throw script.CannotLoad(fault);
        }

        if (signature.Takes("fixed") && script.Defines(Functions.Prepare))
        {
            Check(script, Functions.Prepare, own: []);
        }

        return signature.ListArgument is { } list ? signature.KeysRead(list) : [];
    }

    /// <summary>Whether the script has a function or an object of this name.</summary>
    /// <exception cref="InputException">It does not load.</exception>
    public bool Defines(Script script, string name)
    {
        Load(script);
        var interpreter = For(script, CancellationToken.None);
        return interpreter.Ask(script, "defines", [("name", ScriptValue.Of(name))], CancellationToken.None).Numbers is [1];
    }

    /// <summary>The versions that the script runs under here, with those of the named packages that it has yet to load.</summary>
    public List<PartVersion> Versions(Script script, IEnumerable<string> names)
    {
        var interpreter = For(script, CancellationToken.None);
        List<string> others = [.. names.Except(interpreter.Versions.Select(version => version.Name))];
        var installed = interpreter.Ask(script, "versions", [("names", ScriptValue.OfTexts(others))], CancellationToken.None);
        return [.. interpreter.Versions.Concat(PartVersion.AllOf(installed)).DistinctBy(version => version.Name)];
    }

    /// <summary>Has the interpreters let go of the data sets that they hold.</summary>
    public void Free()
    {
        foreach (var interpreter in _interpreters.Values)
        {
            interpreter.Free();
        }
    }

    public void Dispose()
    {
        foreach (var interpreter in _interpreters.Values)
        {
            interpreter.Dispose();
        }

        _interpreters.Clear();
    }

    /// <exception cref="InputException">It does not load.</exception>
    internal void Load(Script script)
    {
        try
        {
            For(script, CancellationToken.None);
        }
        catch (FitException error)
        {
            throw script.CannotLoad(error.Message);
        }
    }

    /// <summary>A live interpreter that has loaded the script.</summary>
    /// <exception cref="FitException">There is no such language here, or the script does not load.</exception>
    internal Interpreter For(Script script, CancellationToken cancellation)
    {
        var interpreter = Start(script);
        interpreter.Load(script, cancellation);
        return interpreter;
    }

    /// <summary>Its interpreter, which may still be starting.</summary>
    internal Interpreter Start(Script script)
    {
        if (!_interpreters.TryGetValue(script.Language, out var interpreter) || !interpreter.IsAlive)
        {
            interpreter?.Dispose();
            interpreter = new Interpreter(script.Language, scripts);
            _interpreters[script.Language] = interpreter;
        }

        return interpreter;
    }

    internal void EndOvergrown()
    {
        foreach (var interpreter in _interpreters.Values)
        {
            if (interpreter.IsAlive && interpreter.Memory.IsTooLarge(interpreter.Free))
            {
                interpreter.Dispose();
            }
        }
    }
}
