using System.Collections.Concurrent;
using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Runtime.Loader;
using SimGrid.Core;
using SimGrid.Inputs;
using SimGrid.Inputs.Messages;
using SimGrid.Studies.Parameters;

namespace SimGrid.Studies.Planning;

/// <summary>
/// A study's plug-ins, loaded from the very bytes that its keys hash. They find each other by name, and SimGrid's own
/// libraries in the program.
/// </summary>
internal sealed class PluginContext : AssemblyLoadContext
{
    private static readonly ConcurrentDictionary<string, PluginContext> Loaded = [];

    private readonly Dictionary<string, InputFile> _files = [];

    private PluginContext(string fingerprint, IReadOnlyList<InputFile> files, Place place)
    {
        Fingerprint = fingerprint;
        Files = files;
        var own = new List<(string Name, InputFile File)>();
        foreach (var file in files)
        {
            var name = Guard(file, place, () => NameOf(file));
            if (!IsOurs(name) && _files.TryAdd(name, file))
            {
                own.Add((name, file));
            }
        }

        // Only now, since one library may need another.
        Components = [.. own.SelectMany(library => Guard(library.File, place, () => ComponentsOf(library.Name)))];
        if (Components.Count == 0)
        {
            throw new InputException(place, "the plug-ins have no public class that derives from Model<T> or Generator<T>");
        }
    }

    public string Fingerprint { get; }

    public IReadOnlyList<InputFile> Files { get; }

    public IReadOnlyList<IComponent> Components { get; }

    public static PluginContext For(IReadOnlyList<InputFile> files, Place place)
    {
        var fingerprint = Key.Of(files.Select(file => file.Sha256).Order(StringComparer.Ordinal)).ToString();
        return Loaded.GetOrAdd(fingerprint, _ => new PluginContext(fingerprint, files, place));
    }

    /// <summary>Null for a component that is no plug-in's.</summary>
    public static PluginContext? Of(IComponent component) => GetLoadContext(component.GetType().Assembly) as PluginContext;

    protected override Assembly? Load(AssemblyName assemblyName) =>
        _files.GetValueOrDefault(assemblyName.Name!) is { } file ? LoadFromStream(new MemoryStream(file.Content)) : null;

    private static bool IsOurs(string name) => name is "SimGrid.Core" or "SimGrid.Numerics" or "MathNet.Numerics";

    private static string NameOf(InputFile file)
    {
        using var image = new PEReader(new MemoryStream(file.Content));
        var metadata = image.GetMetadataReader();
        return metadata.GetString(metadata.GetAssemblyDefinition().Name);
    }

    private List<IComponent> ComponentsOf(string library)
    {
        var assembly = LoadFromAssemblyName(new AssemblyName(library));
        if (assembly.GetReferencedAssemblies().All(each => each.Name != "SimGrid.Core"))
        {
            return [];
        }

        List<IComponent> components = [.. assembly.GetExportedTypes()
            .Where(type =>
                type is { IsAbstract: false, ContainsGenericParameters: false } && type.IsAssignableTo(typeof(IComponent)))
            .Select(type => (IComponent)Activator.CreateInstance(type)!)];

        // A parameter of a type that study files cannot give shows here, and not in the middle of a plan.
        components.ForEach(component => _ = new ParameterSchema(component.ParameterType));
        return components;
    }

    private static T Guard<T>(InputFile file, Place place, Func<T> load)
    {
        try
        {
            return load();
        }
        catch (Exception error)
        {
            throw new InputException(place, error switch
            {
                BadImageFormatException or InvalidOperationException =>
                    $"{file.Name} is not a .NET library; build the project and name its .dll",
                FileNotFoundException { FileName: { } needed } =>
                    $"{file.Name} needs {needed}; list that library under 'plugins' too, "
                    + "or use the SimGrid that it was built for",
                _ => $"cannot load {file.Name}: {error.GetBaseException().Message}",
            });
        }
    }
}
