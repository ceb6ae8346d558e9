namespace SimGrid.Core;

/// <summary>What generators and models have in common. One instance serves all threads, so it holds no state.</summary>
public interface IComponent
{
    /// <summary>The name that study files use.</summary>
    string Name { get; }

    /// <summary>Part of every key. Raise it whenever the same parameters would give other numbers.</summary>
    int Version { get; }

    /// <summary>One sentence for <c>simgrid list</c>.</summary>
    string Summary { get; }

    /// <summary>The targets that it estimates or knows the truth of, for <c>simgrid describe</c>.</summary>
    IReadOnlyList<TargetDescription> Targets { get; }

    /// <summary>The record whose <see cref="ParameterAttribute"/> properties are its parameters.</summary>
    Type ParameterType { get; }

    /// <summary>Finds combinations of parameters that are each valid but cannot go together.</summary>
    IEnumerable<ParameterProblem> Check(object parameters);
}

/// <summary>Documents a target.</summary>
/// <param name="Name">The name that tables show.</param>
/// <param name="Summary">One sentence.</param>
public sealed record TargetDescription(string Name, string Summary);

/// <summary>A component with a typed parameter record.</summary>
/// <typeparam name="TParameters">The record; a new instance holds the defaults.</typeparam>
public abstract class Component<TParameters> : IComponent
    where TParameters : class, new()
{
    /// <inheritdoc/>
    public abstract string Name { get; }

    /// <inheritdoc/>
    public abstract int Version { get; }

    /// <inheritdoc/>
    public abstract string Summary { get; }

    /// <inheritdoc/>
    public abstract IReadOnlyList<TargetDescription> Targets { get; }

    /// <inheritdoc/>
    public Type ParameterType => typeof(TParameters);

    /// <inheritdoc cref="IComponent.Check"/>
    public virtual IEnumerable<ParameterProblem> Check(TParameters parameters) => [];

    IEnumerable<ParameterProblem> IComponent.Check(object parameters) => Check((TParameters)parameters);
}
