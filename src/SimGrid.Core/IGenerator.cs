using SimGrid.Numerics.Random;

namespace SimGrid.Core;

/// <summary>Draws data sets whose truth is known. Derive from <see cref="Generator{TParameters}"/>.</summary>
public interface IGenerator : IComponent
{
    /// <summary>The roles that its data sets fill.</summary>
    DataRoles Provides(object parameters);

    /// <summary>Draws one replication, with no randomness but <paramref name="random"/>.</summary>
    Sample Generate(object parameters, RandomStream random);
}

/// <summary>A generator with a typed parameter record.</summary>
/// <typeparam name="TParameters">The record; a new instance holds the defaults.</typeparam>
public abstract class Generator<TParameters> : Component<TParameters>, IGenerator
    where TParameters : class, new()
{
    /// <inheritdoc cref="IGenerator.Provides"/>
    public abstract DataRoles Provides(TParameters parameters);

    /// <inheritdoc cref="IGenerator.Generate"/>
    public abstract Sample Generate(TParameters parameters, RandomStream random);

    DataRoles IGenerator.Provides(object parameters) => Provides((TParameters)parameters);

    Sample IGenerator.Generate(object parameters, RandomStream random) => Generate((TParameters)parameters, random);
}
