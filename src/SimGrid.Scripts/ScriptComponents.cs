using SimGrid.Core;
using SimGrid.Numerics.Random;
using SimGrid.Scripts.Interpreters;
using SimGrid.Scripts.Values;

namespace SimGrid.Scripts;

/// <summary>What a script has in common as a model and as a generator.</summary>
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

    protected static ScriptValue Params(object parameters) =>
        ScriptValue.Map([.. ((ScriptParameters)parameters).Select(each => (each.Key, each.Value))]);
}

public sealed class ScriptModel(Script script) : ScriptComponent(script), IModel
{
    public IReadOnlyList<FigureDescription> Figures => [];

    public DataRoles Needs(object parameters) => DataRoles.None;

    public IEnumerable<string> CheckData(DataSet data, object parameters) => [];

    public IChain Start(DataSet data, object parameters, FitContext context) =>
        new FinishedChain(Fit(data, parameters, context, default, null));

    /// <summary>A call has no steps, so it is the one kind of fit that watches the clock itself.</summary>
    public FitResult Fit(DataSet data, object parameters, FitContext context, Patience patience, Action? ready)
    {
        var (value, warnings) = Script.Call(
            "fit", [ScriptFrames.Of(data.Rows, data.Regions), Params(parameters)], name =>
                ScriptFrames.Optional(name, data), context.Random,
            patience, ready);
        return ScriptTargets.Result(value, data) with { Warnings = warnings };
    }
}

/// <param name="timeout">Its own limit; without one it has that of the method that needs the data.</param>
public sealed class ScriptGenerator(Script script, TimeSpan? timeout) : ScriptComponent(script), IGenerator
{
    /// <summary>Not known beforehand, so a model's needs are checked fit by fit.</summary>
    public DataRoles Provides(object parameters) => ~DataRoles.None;

    public Sample Generate(object parameters, RandomStream random) => Generate(parameters, random, default);

    public Sample Generate(object parameters, RandomStream random, Patience patience)
    {
        var (value, warnings) = Script.Call(
            "generate", [Params(parameters)], _ =>
                null, random, patience with { Seconds = timeout?.TotalSeconds ?? patience.Seconds });
        return new ScriptSample((ScriptParameters)parameters, value).Read() with
        {
            Warnings = Array.ConvertAll(warnings, warning => $"the generator: {warning}"),
        };
    }
}
