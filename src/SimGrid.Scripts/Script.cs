using System.Collections.Concurrent;
using SimGrid.Core;
using SimGrid.Inputs;
using SimGrid.Inputs.Messages;
using SimGrid.Numerics.Random;
using SimGrid.Scripts.Interpreters;
using SimGrid.Scripts.Values;

namespace SimGrid.Scripts;

/// <summary>
/// A user's script with the files that it depends on, and its interpreters: as many as threads have used it at once. No other
/// script shares them, since one script's libraries and options could change another's numbers.
/// </summary>
public sealed class Script(Language language, InputFile source, IReadOnlyList<InputFile> depends, Place place) : IDisposable
{
    /// <summary>Raise it when a host would give a script other data or other random numbers.</summary>
    internal const int Version = 1;

    private readonly ConcurrentStack<Interpreter> _idle = new();
    private volatile bool _closed;

    internal Language Language => language;

    public string Name => source.Name;

    /// <summary>Where the interpreter finds it.</summary>
    internal string Path => System.IO.Path.IsPathRooted(Name) ? System.IO.Path.GetFileName(Name) : Name;

    public IEnumerable<InputFile> Files => depends.Prepend(source);

    /// <summary>What keys hash. The script's own name is left out, so that renaming it is free.</summary>
    public IReadOnlyList<string> Fingerprint { get; } =
        [language.Name, source.Sha256,
            .. depends.OrderBy(file => file.Name, StringComparer.Ordinal).SelectMany(file => new[] { file.Name, file.Sha256 })];

    /// <summary>Gets what the script prints.</summary>
    public TextWriter? Echo { get; set; }

    /// <summary>Loads the script, so that a fault in it shows before anything runs.</summary>
    public void Check(string function, params string[] arguments)
    {
        try
        {
            var interpreter = Take(CancellationToken.None);
            _idle.Push(interpreter);
            if (interpreter.Functions.GetValueOrDefault(function) is not { } declared || declared.Length < arguments.Length)
            {
                throw new FitException($"it must define the function {function}({string.Join(", ", arguments)})");
            }
        }
        catch (Exception error) when (error is FitException or TimeoutException)
        {
            var hint = error.Message.Contains("No such file", StringComparison.Ordinal)
                || error.Message.Contains("No module", StringComparison.Ordinal)
                ? "\na script sees only those of the study's files that are listed under 'depends'"
                : "";
            throw new InputException(
                [.. $"cannot load {Name}: {error.Message}{hint}".Split('\n').Select(line => new Problem(place, line))]);
        }
    }

    /// <summary>Copies the files into a folder, and returns the one that stands for the study file's.</summary>
    internal string Unpack(string folder)
    {
        // Deep enough that no name can climb out of it.
        var climbs = Files.Max(file => file.Name.Split('/', '\\').Count(part => part == ".."));
        folder = System.IO.Path.Combine([folder, .. Enumerable.Repeat("_", climbs)]);
        Directory.CreateDirectory(folder);
        foreach (var file in Files)
        {
            var path = System.IO.Path.Combine(folder, ReferenceEquals(file, source) ? Path : file.Name);
            Directory.CreateDirectory(System.IO.Path.GetDirectoryName(path)!);
            File.WriteAllBytes(path, file.Content);
        }

        return folder;
    }

    /// <param name="optional">Gives an argument that the function declares by name, or null if it is none of ours.</param>
    /// <param name="ready">Called once there is an interpreter, whose start is no part of a fit's time.</param>
    internal (ScriptValue Value, string[] Warnings) Call(
        string function, ScriptValue[] arguments, Func<string, ScriptValue?> optional, RandomStream random, Patience patience,
        Action? ready = null)
    {
        var interpreter = Take(patience.Cancellation);
        ScriptValue reply;
        try
        {
            ready?.Invoke();
            var seed = new double[language.SeedWords];
            foreach (ref var word in seed.AsSpan())
            {
                // R's missing integer is the one 32-bit value left out.
                word = Math.Max(-int.MaxValue, (int)(random.NextBits() >> 32));
            }

            var named = interpreter.Functions[function].Skip(arguments.Length).Select(name => (name, Value: optional(name)!))
                .Where(each => each.Value is not null);
            reply = interpreter.Call(
                ScriptValue.Vector([ScriptValue.Of(function), new(ValueKind.Whole, seed), ScriptValue.Vector(arguments),
                    ScriptValue.Map([.. named])]),
                patience);
        }
        catch
        {
            interpreter.Dispose();
            throw;
        }

        _idle.Push(interpreter);
        if (_closed)
        {
            Dispose();
        }

        return Interpreter.Outcome(reply);
    }

    public void Dispose()
    {
        _closed = true;
        while (_idle.TryPop(out var interpreter))
        {
            interpreter.Dispose();
        }
    }

    private Interpreter Take(CancellationToken cancellation)
    {
        while (_idle.TryPop(out var interpreter))
        {
            if (!interpreter.HasExited)
            {
                return interpreter;
            }

            interpreter.Dispose();
        }

        return new Interpreter(this, cancellation);
    }
}
