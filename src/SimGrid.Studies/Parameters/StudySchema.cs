using System.Text.Json.Nodes;
using SimGrid.Core;
using SimGrid.Inputs.Data;
using SimGrid.Studies.Planning;
using SimGrid.Studies.Tuning;

namespace SimGrid.Studies.Parameters;

/// <summary>The JSON Schema of study files, for editors. It comes from the same records as the checks of a plan.</summary>
public static class StudySchema
{
    public static JsonObject Of(Catalog catalog)
    {
        var tune = Keys(Declared(typeof(TuneParameters)).Append(("with", OfType("object"))));
        var study = Keys(
        [
            ("name", Noted(OfType("string", "number"), "Names the study and its results folder.")),
            ("seed", OfType("integer")),
            ("replications",
                Noted(AnyOf(OfType("integer"), Stopping()), "Data sets for each scenario, or a rule for when to stop.")),
            ("checkpoint_every", Duration()),
            ("level", Noted(OfType("number"), "The level of intervals, for methods that set none.")),
            ("keep", Keep()),
            ("plugins", Noted(Files(), ".NET libraries with generators and models.")),
            ("data", Data(catalog)),
            ("grid", Noted(OfType("object"), "Crossed factors. Each is a key of 'data', with a list of levels.")),
            ("exclude", OneOrMany(OfType("object"))),
            ("methods",
                new JsonObject { ["type"] = "object", ["minProperties"] = 1, ["additionalProperties"] = Method(catalog) }),
            ("profiles", Noted(OfType("object"), "Named overrides of anything above, for --profile.")),
        ]);
        study.Insert(0, "$schema", "http://json-schema.org/draft-07/schema#");
        study.Insert(1, "title", "A SimGrid study");
        study["required"] = Texts("name", "data", "methods");
        study["definitions"] = new JsonObject { ["tune"] = tune };
        return study;
    }

    internal static JsonObject OfType(params string[] types) => new() { ["type"] = types is [var one] ? one : Texts(types) };

    internal static JsonObject OneOf(params string?[] values) => new() { ["enum"] = Texts(values) };

    internal static JsonObject AnyOf(params JsonNode[] schemas) => new() { ["anyOf"] = new JsonArray(schemas) };

    internal static JsonObject OneOrMany(JsonObject item) =>
        AnyOf(item, new JsonObject { ["type"] = "array", ["items"] = item.DeepClone() });

    private static JsonObject Stopping() => Keys(
    [
        ("min", OfType("integer")), ("max", OfType("integer")),
        ("until", Keys([("target", OfType("string")), ("metric", OfType("string")), ("mcse", OfType("number"))])),
    ]);

    private static JsonObject Data(Catalog catalog) => Cases(
        "generator", ["generator", "file", "script"], catalog.Components.OfType<IGenerator>(), each =>
            Declared(each.ParameterType),
        new JsonObject { ["if"] = Requires("file"), ["then"] = Keys(Declared(typeof(DataFileParameters))) });

    private static JsonObject Method(Catalog catalog)
    {
        return Cases(
            "model", ["model", "script"], catalog.Components.OfType<IModel>(),
            model => Own().Concat(new ParameterSchema(model.ParameterType).Parameters.Select(parameter => (
                parameter.Name,
                parameter.FactorType is FactorType.Whole or FactorType.Real
                    ? Noted(AnyOf(parameter.Schema(), new JsonObject { ["$ref"] = "#/definitions/tune" }), parameter.Summary)
                    : parameter.Schema()))),
            new JsonObject { ["properties"] = Keys(Own())["properties"]!.DeepClone() });

        static IEnumerable<(string, JsonObject)> Own() => [("grid", OfType("object")), ("timeout", Duration()), ("keep", Keep())];
    }

    // A name that is not listed may be a plug-in's, so its keys are left open, as a script's are.
    private static JsonObject Cases(
        string key, string[] sources, IEnumerable<IComponent> known, Func<IComponent, IEnumerable<(string, JsonObject)>> keys,
        JsonObject more) => new()
        {
            ["type"] = "object",
            ["properties"] = new JsonObject
            {
                [key] = AnyOf(OneOf([.. known.Select(each => each.Name)]), OfType("string")),
                ["script"] = Noted(OfType("string"), "An R or Python file. The keys beside it are its params."),
                ["depends"] = Noted(Files(), "Other files that the script reads."),
            },
            ["anyOf"] = new JsonArray([.. sources.Select(Requires)]),
            ["allOf"] = new JsonArray([more, .. known.Select(each => new JsonObject
            {
                ["if"] =
                    new JsonObject { ["required"] = Texts(key), ["properties"] = new JsonObject { [key] = OneOf(each.Name) } },
                ["then"] = Keys(keys(each).Prepend((key, Noted([], each.Summary)))),
            })]),
        };

    private static IEnumerable<(string, JsonObject)> Declared(Type type) =>
        new ParameterSchema(type).Parameters.Select(parameter => (parameter.Name, parameter.Schema()));

    private static JsonObject Keys(IEnumerable<(string Name, JsonObject Schema)> keys) => new()
    {
        ["type"] = "object",
        ["properties"] = new JsonObject(keys.Select(key => KeyValuePair.Create(key.Name, (JsonNode?)key.Schema))),
        ["additionalProperties"] = false,
    };

    private static JsonObject Noted(JsonObject schema, string description)
    {
        schema["description"] = description;
        return schema;
    }

    private static JsonObject Requires(string key) => new() { ["required"] = Texts(key) };

    private static JsonObject Files() => OneOrMany(OfType("string"));

    private static JsonObject Duration() => Noted(OfType("string"), "A duration, such as 500ms, 90s, 10m or 1h30m.");

    private static JsonObject Keep() => Noted(OneOf("small", "all"), "With all, targets above 1,000 elements are stored too.");

    private static JsonArray Texts(params string?[] texts) => new([.. texts.Select(text => (JsonNode?)text)]);
}
