using SimGrid.Core;
using SimGrid.Models;

namespace SimGrid.Rig;

/// <summary>A model that files its fits under version 1, so that a frozen study can go on with none of them outdated.</summary>
public sealed class FirstVersion(IModel model) : WrappedModel(model)
{
    /// <summary>As the first word of a command, it makes the rig's program use these.</summary>
    public const string Command = "at-first-versions";

    public static IEnumerable<IComponent> Components =>
        BuiltIn.Components.Select(each => each is IModel { Version: > 1 } model ? new FirstVersion(model) : each);

    public override int Version => 1;
}
