using SimGrid.Scripts;

namespace SimGrid.Studies.Planning;

/// <summary>Loads a study's scripts, so that their faults show before anything runs.</summary>
internal sealed class ScriptChecks(StudyDefinition study)
{
    public void Load()
    {
        (study.Data.Generator as ScriptGenerator)?.Script.Check("generate", "params");
        foreach (var model in study.Methods.Select(method => method.Model).OfType<ScriptModel>())
        {
            model.Script.Check("fit", "data", "params");
        }
    }

    /// <summary>The methods as the ledger files them, once the scenarios are known.</summary>
    public List<MethodEntry> Entries(IReadOnlyList<ScenarioEntry> scenarios) =>
        scenarios.Count == 0 ? [] : [.. study.Methods.Select(method => method.Entry)];
}
