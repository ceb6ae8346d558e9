using SimGrid.Inputs.Messages;
using SimGrid.Scripts.Interpreters;
using SimGrid.Scripts.Values;

namespace SimGrid.Scripts;

/// <summary>The arguments that one of a script's functions declares, and which of them it is given.</summary>
internal sealed class Signature
{
    private const string Rng = "rng";

    private readonly string _function;
    private readonly string[] _declared;
    private readonly string[] _withDefaults;
    private readonly string[] _offered;

    public Signature(string function, ScriptValue described, Language language)
    {
        _function = function;
        _declared = described["arguments"]?.Texts() ?? [];
        _withDefaults = described["with_defaults"]?.Texts() ?? [];
        _offered = [.. OfferedTo(function).Where(name => name != Rng || language == Language.Python)];
        Named = [.. _declared.Skip(Positional.Length).Where(_offered.Contains)];
    }

    /// <summary>Those that are given by position, whatever the script calls them.</summary>
    public string[] Positional => PositionalOf(_function);

    /// <summary>Those that are given because it declares them.</summary>
    public string[] Named { get; }

    public static string Usage(string function) => $"{function}({string.Join(", ", PositionalOf(function))})";

    public bool Takes(string argument) => Array.IndexOf(Named, argument) >= 0;

    /// <summary>Why it cannot be called; null if it can.</summary>
    public string? Fault()
    {
        if (_declared.Length < Positional.Length)
        {
            return $"it must define the function {Usage(_function)}";
        }

        if (Functions.Summarises(_function) && (_declared[0] == Positional[1] || _declared[1] == Positional[0]))
        {
            return $"the results are given first; write {Usage(_function)}";
        }

        if (_declared.Take(Positional.Length).FirstOrDefault(_offered.Contains) is { } early)
        {
            var right = string.Join(", ", [.. Positional, early]);
            return $"'{early}' stands where '{Positional[^1]}' is given; write {_function}({right})";
        }

        var stray = _declared.Skip(Positional.Length).Except([.. _offered, .. _withDefaults, "..."]).FirstOrDefault();
        return stray switch
        {
            null => null,
            Rng => "only Python has the argument 'rng'; R's own generator is seeded for each call",
            _ => $"{_function} has an {Wording.Unknown("argument", stray, _offered)}",
        };
    }

    private static string[] PositionalOf(string function) => function switch
    {
        Functions.Fit => ["data", "params"],
        Functions.Summarise or Functions.Summarize => ["results", "scenario"],
        _ => ["params"],
    };

    private static string[] OfferedTo(string function) => function switch
    {
        Functions.Fit => ["scenario", "truth", "fixed", "replication", Rng, "holdout", "graph", "roles"],
        Functions.Generate => ["fixed", "replication", Rng],
        Functions.Summarise or Functions.Summarize => ["fixed", "truth", "saved"],
        _ => [Rng],
    };
}

/// <summary>The functions that a script may define.</summary>
public static class Functions
{
    public const string Prepare = "prepare";
    public const string Generate = "generate";
    public const string Fit = "fit";
    public const string Summarise = "summarise";

    /// <summary>Stands for <see cref="Summarise"/> in a script that lacks that.</summary>
    public const string Summarize = "summarize";

    internal static bool Summarises(string function) => function is Summarise or Summarize;
}
