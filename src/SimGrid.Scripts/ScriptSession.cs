using SimGrid.Core;
using SimGrid.Inputs.Messages;
using SimGrid.Scripts.Interpreters;
using SimGrid.Scripts.Values;

namespace SimGrid.Scripts;

/// <summary>What can be told of a script's function by reading it.</summary>
/// <param name="Reads">The keys that it reads from <c>params</c>.</param>
/// <param name="Correction">In edition 1, why its stored fits did not follow from their keys; null if they did.</param>
public sealed record Reading(IReadOnlyList<string> Reads, string? Correction);

/// <summary>
/// The interpreters of one thread, each started when it is first needed. In edition 2 the scripts of a language share one, so
/// that data need not leave it. In edition 1 each script has its own.
/// </summary>
public sealed class ScriptSession(ScriptSet scripts) : IDisposable
{
    private readonly Dictionary<object, Interpreter> _interpreters = [];

    internal ScriptSet Scripts => scripts;

    /// <summary>Loads the script, so that a fault in it shows before anything runs.</summary>
    /// <exception cref="InputException">It does not load, or its function cannot be called.</exception>
    public Reading Check(Script script, string function)
    {
        try
        {
            var interpreter = For(script, CancellationToken.None);
            RequireCallable(script, function);
            if (script.Takes(function, "fixed") && script.SignatureOf(Functions.Prepare) is not null)
            {
                RequireCallable(script, Functions.Prepare);
            }

            var read = interpreter.Ask(script, "inspect", [("name", ScriptValue.Of(function))], CancellationToken.None);
            return new Reading(read["reads"]?.Texts() ?? [], read["correction"]?.Texts()[0]);
        }
        catch (FitException error)
        {
            throw CannotLoad(script, error);
        }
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
            throw CannotLoad(script, error);
        }
    }

    internal bool ShareInterpreter(Script one, Script other) => OwnerOf(one) == OwnerOf(other);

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
        var owner = OwnerOf(script);
        if (!_interpreters.TryGetValue(owner, out var interpreter) || !interpreter.IsAlive)
        {
            interpreter?.Dispose();
            interpreter = new Interpreter(script, scripts);
            _interpreters[owner] = interpreter;
        }

        return interpreter;
    }

    internal void EndOvergrown()
    {
        foreach (var interpreter in _interpreters.Values)
        {
            if (interpreter.IsAlive && interpreter.Growth.IsTooLarge(interpreter.Free))
            {
                interpreter.Dispose();
            }
        }
    }

    private static InputException CannotLoad(Script script, FitException error)
    {
        var lines = $"cannot load {script.Name}: {error.Message}".Split('\n');
        return new InputException([.. lines.Select(line => new Problem(script.Place, line))]);
    }

    private static void RequireCallable(Script script, string function)
    {
        var signature = script.SignatureOf(function)
            ?? throw new FitException($"it must define the function {Signature.Usage(function)}");
        if (signature.Fault() is { } fault)
        {
            throw new FitException(fault);
        }
    }

    private object OwnerOf(Script script) => scripts.Edition == Edition.First ? script : script.Language;
}
