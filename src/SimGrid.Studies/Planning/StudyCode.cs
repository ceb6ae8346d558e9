using SimGrid.Core;
using SimGrid.Inputs;
using SimGrid.Inputs.Documents;
using SimGrid.Inputs.Messages;
using SimGrid.Scripts;
using SimGrid.Scripts.Interpreters;

namespace SimGrid.Studies.Planning;

/// <summary>Finds a study's generators and models: in the program, in the study's plug-ins, or in its scripts.</summary>
internal sealed class StudyCode(Catalog catalog, InputFiles inputs, ScriptSet scripts) : IDisposable
{
    public const string ScriptKey = "script", DependsKey = "depends";

    private IReadOnlyList<IComponent> _components = catalog.Components;

    public ScriptSet Scripts => scripts;

    /// <summary>What keys hash of a component. A user's own code goes in whole, since its version is easily forgotten.</summary>
    public static IEnumerable<string> Identity(IComponent component) => component is ScriptComponent { Script: var script }
        ? [ScriptKey, $"{component.Version}", Key.Of(script.Fingerprint).ToString()]
        : [component.Name, $"{component.Version}",
            .. PluginContext.Of(component) is { } plugins ? [plugins.Fingerprint] : Array.Empty<string>()];

    public static IEnumerable<InputFile> FilesOf(IComponent component) =>
        (component as ScriptComponent)?.Script.Files ?? PluginContext.Of(component)?.Files ?? [];

    public bool LoadPlugins(Node? names)
    {
        if (names is { Items.Count: > 0 })
        {
            Permit(names.Place);
            _components = [.. _components,
                .. PluginContext.For([.. names.Items.Select(name => Read(name, "a plug-in"))], names.Place).Components];
            if (_components.CountBy(each => (each is IModel, each.Name)).FirstOrDefault(each => each.Value > 1)
                .Key.Name is { } taken)
            {
                throw new InputException(names.Place, $"a plug-in uses the name {Wording.Quote(taken)}, which is taken");
            }
        }

        return true;
    }

    /// <summary>The component that a map names by <paramref name="kind"/> or by <c>script</c>; null if it has neither.</summary>
    public T? Find<T>(MapNode map, string kind, Func<Script, T> ofScript)
        where T : class, IComponent
    {
        if (map[ScriptKey] is { } path)
        {
            return map[kind] is { } both ? throw new InputException(both.Place, $"give '{kind}' or '{ScriptKey}', not both")
                : ofScript(Open(path, map[DependsKey]));
        }

        return map[kind] is not { } name ? null
            : _components.OfType<T>().FirstOrDefault(component => component.Name == name.AsText($"'{kind}'"))
                ?? throw new InputException(name.Place,
                    Wording.Unknown(kind, name.AsText($"'{kind}'"), _components.OfType<T>().Select(known => known.Name)));
    }

    public void Dispose() => scripts.Dispose();

    private Script Open(Node path, Node? depends)
    {
        Permit(path.Place);
        var extension = Path.GetExtension(path.AsText($"'{ScriptKey}'"));
        var language = Language.All.FirstOrDefault(each => each.Extension.Equals(extension, StringComparison.OrdinalIgnoreCase))
            ?? throw path.Expected($"'{ScriptKey}'", "a file that ends in .R or .py");
        var others = (depends?.Items ?? []).Select(name => Path.IsPathRooted(name.AsText($"'{DependsKey}'"))
            ? throw name.Expected($"a file under '{DependsKey}'", "relative to the study file")
            : Read(name, $"'{DependsKey}'"));
        return scripts.Open(language, Read(path, $"'{ScriptKey}'"), [.. others.Distinct()], path.Place);
    }

    private InputFile Read(Node name, string what) => inputs.Read(name.AsText(what), name.Place);

    private void Permit(Place place)
    {
        if (!catalog.AllowsCode)
        {
            throw new InputException(
                place, "it has scripts or plug-ins, which a worker runs only if it was started with --allow-code");
        }
    }
}
