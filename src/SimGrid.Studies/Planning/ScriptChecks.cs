using SimGrid.Inputs.Messages;
using SimGrid.Scripts;
using SimGrid.Scripts.Interpreters;
using SimGrid.Studies.Tuning;

namespace SimGrid.Studies.Planning;

/// <summary>Loads and reads a study's scripts, so that their faults show before anything runs.</summary>
internal sealed class ScriptChecks(StudyDefinition study)
{
    private readonly Script? _generator = (study.Data.Generator as ScriptGenerator)?.Script;
    private readonly Dictionary<Script, string[]> _fits = [];
    private string[] _generate = [];

    public void Load()
    {
        var methods = study.Methods.Where(method => method.Script is not null).ToList();
        methods.ForEach(method => method.Script!.MethodParameters.UnionWith(ParametersOf(method)));
        methods.ForEach(method => method.Script!.FitsFolds |= method.Tuning is not null || study.Outer is not null);
        var scripts = study.Code.Scripts;
        var session = scripts.Take();
        try
        {
            _generate = _generator is null ? [] : session.Check(_generator, Functions.Generate, own: []);
            foreach (var method in methods)
            {
                _fits[method.Script!] = session.Check(method.Script!, Functions.Fit, ParametersOf(method));
            }

            foreach (var method in study.Methods.Where(method => method.Tuning is not null))
            {
                CheckTuning(method.Tuning!, method.Script, session);
            }

            if (_generator?.Defines(Functions.Prepare) == true && _fits.Keys.Any(NeedsGeneratorsPrepare))
            {
                session.Check(_generator, Functions.Prepare, own: []);
            }
        }
        finally
        {
            scripts.GiveBack(session);
        }
    }

    /// <summary>The checks that need the scenarios.</summary>
    public void Check(IReadOnlyList<ScenarioEntry> scenarios)
    {
        if (study.Code.Scripts.All.Count > 0)
        {
            WarnOfParameters(ScriptScenarios.Of(study, scenarios[0]).Parameters.Keys);
            new TableCheck(study).Run(scenarios);
        }
    }

    private static void CheckTuning(TuningPlan tuning, Script? script, ScriptSession session)
    {
        tuning.Check();
        if (tuning.Functions.FirstOrDefault(each => !session.Defines(each.Script, each.Name)) is { } absent)
        {
            throw new InputException(tuning.Place, $"{absent.Script.Name} has no function {Wording.Quote(absent.Name)}");
        }

        if (tuning.IsCrossValidated && script?.Takes(Functions.Fit, "holdout") == false)
        {
            var figure = Criterion.FigurePrefix + (tuning.Criterion.IsBare ? tuning.Criterion.Name : "NAME");
            throw new InputException(
                tuning.Place,
                "cross-validation needs a method that takes the argument 'holdout', and returns a 'prediction' of it. To tune by "
                + $"a figure that it reports itself, write {figure} as 'score'");
        }
    }

    private static string[] ParametersOf(PlannedMethod method) =>
        [.. ((ScriptParameters)method.Known().First().Parameters).Keys];

    private static bool NeedsGeneratorsPrepare(Script script) =>
        script.Takes(Functions.Fit, "fixed") && !script.Defines(Functions.Prepare);

    // R takes params$n for params$n_obs without a word.
    private static string? PartialMatch(Script script, string read, ICollection<string> given)
    {
        var longer = given.Where(name => name.StartsWith(read, StringComparison.Ordinal)).ToList();
        return script.Language == Language.R && longer is [var only] && only != read ? only : null;
    }

    private void WarnOfParameters(ICollection<string> ofScenario)
    {
        foreach (var read in _generate)
        {
            if (PartialMatch(_generator!, read, ofScenario) is { } taken)
            {
                Warn(_generator!, $"{_generator!.Name} reads params${read}, for which R takes '{taken}'");
            }
        }

        foreach (var script in _fits.Keys)
        {
            WarnOfParameters(script, ofScenario);
        }

        foreach (var script in study.Code.Scripts.All)
        {
            Array.ForEach([Functions.Prepare, Functions.Generate, Functions.Fit], function => WarnOfDefaults(script, function));
        }
    }

    // A default is plainly a fallback only for one of the function's own parameters, in a function that takes those singly.
    private void WarnOfDefaults(Script script, string function)
    {
        var own = function == Functions.Fit ? script.MethodParameters : study.Code.Scripts.ScenarioParameters;
        foreach (var name in script.ReplacedDefaults(function).Except(script.TakesList(function) ? [] : own))
        {
            Warn(
                script,
                $"{function} in {script.Name} gets the study's '{name}', and never its own default. "
                + "If that is meant, remove the default; if not, rename the argument");
        }
    }

    private void WarnOfParameters(Script script, ICollection<string> ofScenario)
    {
        var given = script.MethodParameters;
        foreach (var read in _fits[script].Except(given))
        {
            if (PartialMatch(script, read, given) is { } taken)
            {
                Warn(script, $"{script.Name} reads params${read}, for which R takes '{taken}'");
            }
            else if (ofScenario.Contains(read) && !script.Takes(Functions.Fit, "scenario"))
            {
                Warn(
                    script,
                    $"fit in {script.Name} reads '{read}' from params, which holds only the method's own keys. "
                    + "For the scenario's, write fit(data, params, scenario) and read it from 'scenario'");
            }
        }
    }

    private void Warn(Script script, string message) => study.Inputs.Warn(new Problem(script.Place, message));
}
