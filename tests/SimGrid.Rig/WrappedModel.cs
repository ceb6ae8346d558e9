using SimGrid.Core;

namespace SimGrid.Rig;

/// <summary>The model inside, but for what a subclass changes.</summary>
public abstract class WrappedModel(IModel model) : IModel
{
    public string Name => model.Name;

    public virtual int Version => model.Version;

    public string Summary => model.Summary;

    public IReadOnlyList<TargetDescription> Targets => model.Targets;

    public Type ParameterType => model.ParameterType;

    public IReadOnlyList<FigureDescription> Figures => model.Figures;

    public IEnumerable<ParameterProblem> Check(object parameters) => model.Check(parameters);

    public DataRoles Needs(object parameters) => model.Needs(parameters);

    public IEnumerable<string> CheckData(DataSet data, object parameters) => model.CheckData(data, parameters);

    public virtual IChain Start(DataSet data, object parameters, FitContext context) => model.Start(data, parameters, context);
}
