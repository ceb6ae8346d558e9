using System.Reflection;
using SimGrid.Core;
using SimGrid.Inputs.Documents;
using SimGrid.Inputs.Messages;
using SimGrid.Scripts;

namespace SimGrid.Studies.Parameters;

/// <summary>The parameters that a record declares, or for a script whichever a study gives it.</summary>
public sealed class ParameterSchema
{
    private readonly Type _type;
    private readonly Dictionary<string, Parameter> _given = [];

    public ParameterSchema(Type type)
    {
        _type = type;
        var defaults = Activator.CreateInstance(type)!;
        Parameters =
        [
            .. from property in type.GetProperties()
               let declared = property.GetCustomAttribute<ParameterAttribute>()
               where declared is not null
               orderby property.MetadataToken
               select new DeclaredParameter(property, declared, defaults),
        ];
    }

    public IReadOnlyList<DeclaredParameter> Parameters { get; }

    /// <summary>Told where the writer of a study may have meant something else.</summary>
    internal Action<Problem> Warn { get; init; } = _ => { };

    /// <summary>Null unless they are a script's.</summary>
    internal SessionKeys? Session { get; init; }

    /// <summary>The settings that differ from their defaults, in the order that keys hash them.</summary>
    internal static SortedDictionary<string, string> Changed(IEnumerable<Setting> settings) => new(
        settings.Where(setting => setting.Text != setting.Parameter.Default)
            .ToDictionary(setting => setting.Parameter.Name, setting => setting.Text ?? "null"),
        StringComparer.Ordinal);

    /// <summary>The same, with all else that decides whether their fits are current, to tell the user what changed.</summary>
    internal SortedDictionary<string, string> Describe(IReadOnlyList<Setting> settings)
    {
        var described = Changed(settings);
        var forms = settings.Where(setting => setting.Form is not null)
            .Select(setting => ($"the form of {setting.Parameter.Name}", setting.Form!));
        foreach (var (name, text) in forms.Concat(Session?.Parts() ?? []))
        {
            described[name] = text;
        }

        return described;
    }

    internal Parameter? Find(string name)
    {
        if (_type != typeof(ScriptParameters))
        {
            return Parameters.FirstOrDefault(parameter => parameter.Name == name);
        }

        if (!_given.TryGetValue(name, out var parameter))
        {
            parameter = new ScriptParameter(name, Warn, Session);
            _given[name] = parameter;
        }

        return parameter;
    }

    /// <summary>The parameter that an entry names. <paramref name="otherKeys"/> may stand beside parameters there.</summary>
    internal Parameter Find(Entry entry, string owner, IEnumerable<string> otherKeys) =>
        Find(entry.Key)
        ?? throw new InputException(
            entry.Place,
            Wording.Unknown($"parameter of {owner}:", entry.Key, Parameters.Select(known => known.Name).Concat(otherKeys)));

    internal IReadOnlyList<Setting> Read(MapNode map, string owner, string[] otherKeys, Problems problems) =>
    [
        .. map.Without(otherKeys).Entries
            .Select(entry => problems.Try(() => Find(entry, owner, otherKeys).Read(entry.Value), null))
            .OfType<Setting>(),
    ];

    internal object Create(IEnumerable<Setting> settings)
    {
        var parameters = Activator.CreateInstance(_type)!;
        foreach (var setting in settings)
        {
            setting.Parameter.Assign(parameters, setting.Value);
        }

        return parameters;
    }
}

internal static class SettingPlaces
{
    /// <summary>Where the parameter was set, or <paramref name="otherwise"/> if it has its default.</summary>
    public static Place PlaceOf(this IEnumerable<Setting> settings, string parameter, Place otherwise) =>
        settings.FirstOrDefault(setting => setting.Parameter.Name == parameter)?.Node.Place ?? otherwise;
}
