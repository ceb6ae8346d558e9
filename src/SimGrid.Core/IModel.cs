namespace SimGrid.Core;

/// <summary>Estimates targets from a data set. Derive from <see cref="Model{TParameters}"/>.</summary>
public interface IModel : IComponent
{
    /// <summary>The figures that it reports. A tuned parameter may be scored by any of them.</summary>
    IReadOnlyList<FigureDescription> Figures { get; }

    /// <summary>The roles that the data must fill. Checked before a study runs.</summary>
    DataRoles Needs(object parameters);

    /// <summary>
    /// Says why data that fill the roles still cannot be fitted. A user's file is checked before the study runs; a
    /// simulated data set is checked before its fit, which then fails with these messages.
    /// </summary>
    IEnumerable<string> CheckData(DataSet data, object parameters);

    /// <summary>Sets up a fit, again whenever it continues from a checkpoint. Long work belongs in the chain.</summary>
    IChain Start(DataSet data, object parameters, FitContext context);
}

/// <summary>Documents a metric of the target <c>fit</c>.</summary>
/// <param name="Name">The name that tables show.</param>
/// <param name="Summary">One sentence.</param>
/// <param name="HigherIsBetter">Whether tuning by it looks for the highest value, not the lowest.</param>
public sealed record FigureDescription(string Name, string Summary, bool HigherIsBetter = false);

/// <summary>A model with a typed parameter record.</summary>
/// <typeparam name="TParameters">The record; a new instance holds the defaults.</typeparam>
public abstract class Model<TParameters> : Component<TParameters>, IModel
    where TParameters : class, new()
{
    /// <inheritdoc/>
    public virtual IReadOnlyList<FigureDescription> Figures => [];

    /// <inheritdoc cref="IModel.Needs"/>
    public abstract DataRoles Needs(TParameters parameters);

    /// <inheritdoc cref="IModel.CheckData"/>
    public virtual IEnumerable<string> CheckData(DataSet data, TParameters parameters) => [];

    /// <inheritdoc cref="IModel.Start"/>
    public abstract IChain Start(DataSet data, TParameters parameters, FitContext context);

    DataRoles IModel.Needs(object parameters) => Needs((TParameters)parameters);

    IEnumerable<string> IModel.CheckData(DataSet data, object parameters) => CheckData(data, (TParameters)parameters);

    IChain IModel.Start(DataSet data, object parameters, FitContext context) => Start(data, (TParameters)parameters, context);
}
