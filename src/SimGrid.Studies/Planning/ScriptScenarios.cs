using System.Collections;
using System.Reflection;
using System.Text.Json;
using SimGrid.Core;
using SimGrid.Scripts;
using SimGrid.Scripts.Calling;
using SimGrid.Scripts.Values;

namespace SimGrid.Studies.Planning;

/// <summary>Describes a scenario to scripts.</summary>
internal static class ScriptScenarios
{
    public static ScriptScenario Of(StudyDefinition study, ScenarioEntry scenario)
    {
        var parameters = study.ParametersAt(scenario.Position);
        var generator = study.Data.Generator as ScriptGenerator;
        var withoutCode = Keys.Mix(Keys.Mix(scenario.Key, study.GeneratorHash), study.FormsAt(scenario.Position));
        return new ScriptScenario(withoutCode.Value, PrepareSeed, AsScripts(parameters), generator?.Script);

        UInt128 PrepareSeed(Script script) => study.PrepareStream(scenario, script.ParametersOfPrepare).Value;
    }

    // A built-in generator's include those that were left at their defaults.
    private static ScriptParameters AsScripts(object parameters)
    {
        if (parameters is ScriptParameters own)
        {
            return own;
        }

        var converted = new ScriptParameters();
        foreach (var property in parameters.GetType().GetProperties().Where(each => each.IsDefined(typeof(ParameterAttribute))))
        {
            converted[JsonNamingPolicy.SnakeCaseLower.ConvertName(property.Name)] = ValueOf(property.GetValue(parameters));
        }

        return converted;
    }

    private static ScriptValue ValueOf(object? value) => value switch
    {
        null => ScriptValue.Null,
        bool flag => ScriptValue.Of(flag),
        int whole => ScriptValue.Of(whole),
        double real => ScriptValue.Of(real),
        string text => ScriptValue.Of(text),
        Enum member => ScriptValue.Of(JsonNamingPolicy.KebabCaseLower.ConvertName(member.ToString())),
        IEnumerable items => ScriptValue.Vector([.. items.Cast<object>().Select(ValueOf)]),
        _ => ScriptValue.Of($"{value}"),
    };
}
