using SimGrid.Inputs.Messages;
using SimGrid.Scripts.Interpreters;
using SimGrid.Scripts.Values;

namespace SimGrid.Scripts;

/// <summary>
/// Matches the arguments that a script's function declares with what SimGrid can give, by the rule of the R and Python packages.
/// After the data or the results, an argument is the list of parameters, a further thing such as <c>truth</c>, or one parameter.
/// </summary>
internal sealed class Signature
{
    private const string Rng = "rng";

    // How hosts spell R's dots or Python's **kwargs, and Python's *args.
    private const string OtherNames = "...";
    private const string OtherPositions = "*";

    private readonly string _function;
    private readonly string[] _declared;
    private readonly string[] _withDefaults;
    private readonly string[] _offered;
    private readonly string[] _parameters;
    private readonly ScriptValue? _reads;

    // The arguments that are matched by their names.
    private readonly string[] _byName;

    /// <param name="parameters">The names of all parameters that the study has for this function.</param>
    public Signature(string function, ScriptValue described, Language language, IEnumerable<string> parameters)
    {
        _function = function;
        _declared = described["arguments"]?.Texts() ?? [];
        _withDefaults = described["with_defaults"]?.Texts() ?? [];
        _offered = [.. OfferedTo(function).Where(name => name != Rng || language == Language.Python)];
        _parameters = [.. parameters];

        string[] subject = Subject is null ? [] : [Subject];
        var rest = _declared.Skip(subject.Length).ToArray();
        var isListFirst = StartsWithList(rest, described);
        _byName = isListFirst ? [.. rest.Skip(1)] : rest;
        Positional = isListFirst ? [.. subject, ListName] : subject;
        Named = [.. _byName.Where(name => name == ListName || _offered.Contains(name))];
        ListArgument = isListFirst ? rest.FirstOrDefault(OtherPositions) : Array.Find(rest, name => name == ListName);
        _reads = described["reads"];
    }

    /// <summary>What is given by position, whatever the script calls it.</summary>
    public string[] Positional { get; }

    /// <summary>What is given by name, other than single parameters.</summary>
    public string[] Named { get; }

    /// <summary>The script's name for the list of parameters; null if the function does not take it.</summary>
    public string? ListArgument { get; }

    /// <summary>The parameters that it names; null if it takes them all.</summary>
    public string[]? Parameters => ListArgument is not null || CollectsParameters ? null : [.. Singles.Intersect(_parameters)];

    /// <summary>The parameters that take the place of an argument's default.</summary>
    public IEnumerable<string> ReplacedDefaults => Singles.Intersect(_withDefaults).Intersect(_parameters);

    private string? Subject => SubjectOf(_function);

    private string ListName => ListNameOf(_function);

    private IEnumerable<string> Singles => _byName.Except([.. Named, OtherNames, OtherPositions]);

    private bool CollectsParameters => ListArgument is null && _byName.Contains(OtherNames);

    public static string Usage(string function) =>
        $"{function}({string.Join(", ", new[] { SubjectOf(function), ListNameOf(function) }.OfType<string>())})";

    public bool Takes(string argument) => Array.IndexOf(Named, argument) >= 0;

    /// <summary>The keys that its code plainly takes from an argument.</summary>
    public string[] KeysRead(string argument) => _reads?[argument]?.Texts() ?? [];

    /// <summary>
    /// The single parameters that a call is given from its own list, and from the scenario's. One that a row of the grid omits
    /// is left to its default, or else is null.
    /// </summary>
    public (string[] Own, string[] OfScenario) Given(ScriptParameters own, ScriptParameters scenario)
    {
        var collected = CollectsParameters && _function == Functions.Fit ? scenario.Keys.Except([.. _declared, .. _offered]) : [];
        var others = Singles.Where(_parameters.Contains).Concat(collected).Except(own.Keys);
        var taken = CollectsParameters ? own.Keys.Except([.. Named, .. Positional]) : Singles.Intersect(own.Keys);
        return ([.. taken], [.. others.Where(name => scenario.ContainsKey(name) || !_withDefaults.Contains(name))]);
    }

    /// <summary>Why it cannot be called where there are only these parameters; null if it can.</summary>
    public string? Fault(IReadOnlyCollection<string> parameters)
    {
        if (Subject is not null && _declared.Length == 0)
        {
            return $"it must define the function {Usage(_function)}";
        }

        var isSwapped = Functions.Summarises(_function) && (_declared[0] == ListName || ListArgument == Subject);
        if (isSwapped || (Subject is not null && _offered.Contains(_declared[0])))
        {
            return $"the {Subject} are given first; write {Usage(_function)}";
        }

        if (ListArgument is null && Named.Except(["graph", "holdout"]).FirstOrDefault(parameters.Contains) is { } both)
        {
            return $"'{both}' is a parameter of this study, and also an argument that SimGrid gives; rename the parameter";
        }

        return Singles.Except([.. parameters, .. _withDefaults]).FirstOrDefault() switch
        {
            null => null,
            Rng => "only Python has the argument 'rng'; R's own generator is seeded for each call",
            var stray => $"{_function} has an {Wording.Unknown("argument", stray, [.. parameters, ListName, .. _offered])}",
        };
    }

    private static string? SubjectOf(string function) => function switch
    {
        Functions.Fit => "data",
        Functions.Summarise or Functions.Summarize => "results",
        _ => null,
    };

    private static string ListNameOf(string function) => Functions.Summarises(function) ? "scenario" : "params";

    private static string[] OfferedTo(string function) => function switch
    {
        Functions.Fit => ["scenario", "truth", "fixed", "replication", Rng, "holdout", "graph", "roles"],
        Functions.Generate => ["fixed", "replication", Rng],
        Functions.Summarise or Functions.Summarize => ["fixed", "truth", "saved"],
        _ => [Rng],
    };

    // The list may go by any name that means nothing else, unless the function shows that it takes its parameters singly.
    private bool StartsWithList(string[] arguments, ScriptValue described)
    {
        if (_declared is [OtherPositions, ..] || arguments is [OtherPositions])
        {
            return true;
        }

        if (arguments is not [var first, .. var others] || Lists("by_name_only", first))
        {
            return false;
        }

        var hasMeaning = first is OtherNames or OtherPositions || _offered.Contains(first) || _parameters.Contains(first);
        var takesSingles = others.Except([.. _offered, .. _withDefaults]).Any(_parameters.Contains) || others.Contains(ListName);
        var isOptional = _withDefaults.Contains(first) && (!Lists("with_empty_lists", first) || others.Any(_parameters.Contains));
        return first == ListName || !(hasMeaning || takesSingles || isOptional);

        bool Lists(string field, string argument) => described[field]?.Texts().Contains(argument) == true;
    }
}
