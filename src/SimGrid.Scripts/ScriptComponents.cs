using SimGrid.Core;
using SimGrid.Numerics.Random;

namespace SimGrid.Scripts;

/// <summary>What a script has in common as a model and as a generator. Its calls are made in blocks, by a session.</summary>
public abstract class ScriptComponent(Script script) : IComponent
{
    public Script Script => script;

    public string Name => script.Name;

    public int Version => Script.Version;

    public string Summary => $"A script in {script.Language.Name}.";

    public IReadOnlyList<TargetDescription> Targets { get; } =
        [new(Target.Prediction, "The held-out rows, if it predicts them.")];

    public Type ParameterType => typeof(ScriptParameters);

    public IEnumerable<ParameterProblem> Check(object parameters) => [];

    protected static NotSupportedException NeedsSession() => new("A script is called through a session.");
}

public sealed class ScriptModel(Script script) : ScriptComponent(script), IModel
{
    public IReadOnlyList<FigureDescription> Figures => [];

    public DataRoles Needs(object parameters) => DataRoles.None;

    public IEnumerable<string> CheckData(DataSet data, object parameters) => [];

    IChain IModel.Start(DataSet data, object parameters, FitContext context) => throw NeedsSession();
}

public sealed class ScriptGenerator(Script script, TimeSpan? timeout) : ScriptComponent(script), IGenerator
{
    /// <summary>Its own limit; without one it has that of the method that needs the data.</summary>
    public TimeSpan? Timeout => timeout;

    /// <summary>Not known beforehand, so a model's needs are checked fit by fit.</summary>
    public DataRoles Provides(object parameters) => ~DataRoles.None;

    Sample IGenerator.Generate(object parameters, RandomStream random) => throw NeedsSession();
}
