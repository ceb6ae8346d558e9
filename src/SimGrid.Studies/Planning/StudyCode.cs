using SimGrid.Core;
using SimGrid.Inputs;
using SimGrid.Inputs.Documents;
using SimGrid.Inputs.Messages;
using SimGrid.Scripts;
using SimGrid.Scripts.Calling;
using SimGrid.Scripts.Interpreters;
using SimGrid.Studies.Parameters;

namespace SimGrid.Studies.Planning;

/// <summary>Finds a study's generators and models: in the program, in the study's plug-ins, or in its scripts.</summary>
/// <param name="sharedDepends">The <c>depends</c> at the top of the study, which every script has.</param>
internal sealed class StudyCode(Catalog catalog, InputFiles inputs, ScriptSet scripts, Node? sharedDepends) : IDisposable
{
    public const string ScriptKey = "script", DependsKey = "depends";

    /// <summary>Those beside a script that are none of its parameters.</summary>
    public static readonly string[] KeysOfScript = [ScriptKey, DependsKey, .. SessionKeys.All];

    private IReadOnlyList<IComponent> _components = catalog.Components;

    public ScriptSet Scripts => scripts;

    /// <summary>
    /// The hash of a script or a plug-in, taken whole since a version is easily forgotten. Zero for a built-in component.
    /// </summary>
    public static Key Hash(IComponent? component) => component switch
    {
        ScriptComponent { Script: var script } => Key.Of([ScriptKey, $"{component.Version}", .. script.Fingerprint]),
        not null when PluginContext.Of(component) is { } plugins => Key.Of(component.Name, plugins.Fingerprint),
        _ => default,
    };

    /// <summary>Names a function, and changes whenever its script does.</summary>
    public static string Describe(UserFunction function) =>
        $"function {function.Name} ({Hash(new ScriptModel(function.Script)).ToString()[..16]})";

    /// <summary>Whether it is a script or a plug-in's.</summary>
    public static bool IsOwn(IComponent component) => FilesOf(component).Any();

    public static IEnumerable<InputFile> FilesOf(IComponent component) =>
        (component as ScriptComponent)?.Script.Files ?? PluginContext.Of(component)?.Files ?? [];

    public void LoadPlugins(Node? names)
    {
        if (names is not { Items.Count: > 0 })
        {
            return;
        }

        Permit(names.Place);
        var plugins = PluginContext.For([.. names.Items.Select(name => Read(name, "a plug-in"))], names.Place);
        _components = [.. _components, .. plugins.Components];

        // A generator and a model may share a name.
        var namesakes = _components.GroupBy(each => (IsModel: each is IModel, each.Name));
        if (namesakes.FirstOrDefault(same => same.Count() > 1) is { } taken)
        {
            throw new InputException(names.Place, $"a plug-in uses the name {Wording.Quote(taken.Key.Name)}, which is taken");
        }
    }

    /// <summary>The component that a map names by <paramref name="kind"/> or by <c>script</c>; null if it has neither.</summary>
    public T? Find<T>(MapNode map, string kind, Func<Script, T> ofScript)
        where T : class, IComponent
    {
        if (map[ScriptKey] is { } path)
        {
            if (map[kind] is { } both)
            {
                throw new InputException(both.Place, $"give '{kind}' or '{ScriptKey}', not both");
            }

            return ofScript(Open(path, map[DependsKey]));
        }

        if (map[kind] is not { } node)
        {
            return null;
        }

        var name = node.AsText($"'{kind}'");
        var known = _components.OfType<T>().ToList();
        return known.Find(component => component.Name == name)
            ?? throw new InputException(node.Place, Wording.Unknown(kind, name, known.Select(component => component.Name)));
    }

    /// <summary>The file of a script, and those that it may read.</summary>
    public (InputFile Source, List<InputFile> Depends) ReadScript(Node path, Node? depends)
    {
        if (Language.Of(path.AsText($"'{ScriptKey}'")) is null)
        {
            throw path.Expected($"'{ScriptKey}'", "a file that ends in .R or .py");
        }

        Node[] names = [.. sharedDepends?.Items ?? [], .. depends?.Items ?? []];
        var source = Read(path, $"'{ScriptKey}'");
        return (source, [.. names.Select(ReadDependency).Distinct()]);
    }

    /// <summary>Refuses code where it may not run.</summary>
    public void Permit(Place place)
    {
        if (!catalog.AllowsCode)
        {
            throw new InputException(
                place, "it has scripts or plug-ins, which a worker runs only if it was started with --allow-code");
        }
    }

    public Script Open(Node path, Node? depends)
    {
        Permit(path.Place);
        var (source, others) = ReadScript(path, depends);
        return scripts.Open(Language.Of(source.Name)!, source, others, path.Place);
    }

    public void Dispose() => scripts.Dispose();

    private InputFile ReadDependency(Node name)
    {
        if (Path.IsPathRooted(name.AsText($"'{DependsKey}'")))
        {
            throw name.Expected($"a file under '{DependsKey}'", "relative to the study file");
        }

        return Read(name, $"'{DependsKey}'");
    }

    private InputFile Read(Node name, string what) => inputs.Read(name.AsText(what), name.Place);
}
