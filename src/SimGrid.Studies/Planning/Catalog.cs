using SimGrid.Core;
using SimGrid.Studies.Documents;

namespace SimGrid.Studies;

/// <summary>The generators and models that a study may name.</summary>
public sealed class Catalog(IEnumerable<IComponent> components)
{
    public IReadOnlyList<IComponent> Components { get; } = [.. components];

    internal T Find<T>(Node name, string kind)
        where T : class, IComponent
    {
        var text = name.AsText($"'{kind}'");
        return Components.OfType<T>().FirstOrDefault(component => component.Name == text)
            ?? throw new InputException(
                name.Place, Wording.Unknown(kind, text, Components.OfType<T>().Select(known => known.Name)));
    }
}
