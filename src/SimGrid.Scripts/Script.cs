using System.Collections.Concurrent;
using SimGrid.Inputs;
using SimGrid.Inputs.Messages;
using SimGrid.Scripts.Interpreters;
using SimGrid.Scripts.Values;

namespace SimGrid.Scripts;

/// <summary>A user's script with the files that it depends on, and what has been learnt of it. Any thread may use it.</summary>
public sealed class Script
{
    /// <summary>Raise it when a host would give a script other data or other random numbers.</summary>
    internal const int Version = 2;

    private readonly IReadOnlyList<CodeFile> _code;
    private readonly ConcurrentDictionary<string, Finding> _findings = [];
    private volatile Dictionary<string, Signature>? _signatures;
    private volatile bool _hasCrashed;

    /// <param name="files">The script itself, and then those that it depends on.</param>
    /// <param name="code">The same files as they are run.</param>
    internal Script(int number, Language language, IReadOnlyList<InputFile> files, IReadOnlyList<CodeFile> code)
    {
        Number = number;
        Language = language;
        Files = files;
        _code = code;
        var others = code.Skip(1).OrderBy(file => file.Name, StringComparer.Ordinal)
            .SelectMany(file => new[] { file.Name, file.Sha256 });
        Fingerprint = [language.Name, code[0].Sha256, .. others];
    }

    public string Name => _code[0].Name;

    public Language Language { get; }

    /// <summary>Where the study first names it.</summary>
    public required Place Place { get; init; }

    public IEnumerable<InputFile> Files { get; }

    /// <summary>What keys hash. The script's own name is left out, so that renaming it is free.</summary>
    public IReadOnlyList<string> Fingerprint { get; }

    /// <summary>The parameters that its <c>prepare</c> names; null if that takes them all. It must have been loaded.</summary>
    public IReadOnlyList<string>? ParametersOfPrepare => SignatureOf(Functions.Prepare) is { } prepare ? prepare.Parameters : [];

    /// <summary>The names of the parameters of all the methods that use it. They must be added before it is loaded.</summary>
    public HashSet<string> MethodParameters { get; } = [];

    /// <summary>
    /// It is tuned or in a nested cross-validation, so hosts also set back what calls change inside its global objects.
    /// </summary>
    public bool FitsFolds { get; set; }

    /// <summary>What interpreters know it by.</summary>
    internal int Number { get; }

    /// <summary>Where it lies in its folder.</summary>
    public string Path => System.IO.Path.IsPathRooted(Name) ? System.IO.Path.GetFileName(Name) : Name;

    /// <summary>It has ended an interpreter, so each of its calls is answered before the next begins.</summary>
    internal bool HasCrashed
    {
        get => _hasCrashed;
        set => _hasCrashed = value;
    }

    /// <summary>Whether the function is given this argument. The script must have been loaded.</summary>
    public bool Takes(string function, string argument) => SignatureOf(function)?.Takes(argument) ?? false;

    /// <summary>The arguments of a function whose defaults a parameter of the study replaces.</summary>
    public IEnumerable<string> ReplacedDefaults(string function) => SignatureOf(function)?.ReplacedDefaults ?? [];

    /// <summary>Whether the function takes all its parameters in one list.</summary>
    public bool TakesList(string function) => SignatureOf(function)?.ListArgument is not null;

    public bool Defines(string function) => SignatureOf(function) is not null;

    /// <summary>Whether all of a file is in its keys, with any <c>summarise</c> in it.</summary>
    public bool HashesWhole(InputFile file) => _code.Any(each => each.Sha256 == file.Sha256);

    /// <summary>Stands for the study file's folder. It is deep enough that no file's name can climb out of the root.</summary>
    public string FolderUnder(string root)
    {
        var climbs = Files.Max(file => file.Name.Split('/', '\\').Count(part => part == ".."));
        return System.IO.Path.Combine([root, .. Enumerable.Repeat("_", climbs)]);
    }

    /// <summary>Writes its files as they are run. Returns the folder that stands for the study file's.</summary>
    public string CopyUnder(string root)
    {
        var folder = FolderUnder(root);
        Directory.CreateDirectory(folder);
        var copies = _code.Skip(1).Select(file => (file.Name, file.Content)).Prepend((Path, _code[0].Content));
        foreach (var (name, content) in copies)
        {
            var path = System.IO.Path.Combine(folder, name);
            Directory.CreateDirectory(System.IO.Path.GetDirectoryName(path)!);
            File.WriteAllBytes(path, content);
        }

        return folder;
    }

    /// <summary>The first finding of this kind, so that one cause is not told in a thousand wordings.</summary>
    public Finding Found(string kind, string text) => _findings.GetOrAdd(kind, new Finding(kind, text));

    internal InputException CannotLoad(string cause) =>
        new([.. $"cannot load {Name}: {cause}".Split('\n').Select(line => new Problem(Place, line))]);

    internal Signature? SignatureOf(string function) => _signatures?.GetValueOrDefault(function);

    /// <summary>Takes in what a host says on loading it.</summary>
    internal void Learn(ScriptValue loaded, IReadOnlyCollection<string> ofScenarios)
    {
        _signatures ??= (loaded["functions"]?.Entries() ?? [])
            .ToDictionary(each => each.Name, each => new Signature(each.Name, each.Value, Language, ParametersOf(each.Name)));

        IEnumerable<string> ParametersOf(string function) =>
            function == Functions.Fit ? MethodParameters.Union(ofScenarios) : ofScenarios;
    }
}
