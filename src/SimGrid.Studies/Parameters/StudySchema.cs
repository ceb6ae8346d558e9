using System.Text.Json.Nodes;
using SimGrid.Core;
using SimGrid.Inputs.Data;
using SimGrid.Studies.Planning;
using SimGrid.Studies.Splitting;
using SimGrid.Studies.Tuning;
using Property = (string Name, System.Text.Json.Nodes.JsonObject Schema);

namespace SimGrid.Studies.Parameters;

/// <summary>The JSON Schema of study files, for editors. It comes from the same records as the checks of a plan.</summary>
public static class StudySchema
{
    public static JsonObject Of(Catalog catalog)
    {
        var methods = new JsonObject { ["type"] = "object", ["minProperties"] = 1, ["additionalProperties"] = Method(catalog) };
        var study = Keys(
        [
            ("edition", new JsonObject { ["const"] = 2, ["doNotSuggest"] = true }),
            ("name", Noted(OfType("string", "number"), "Names the study and its results folder.")),
            ("seed", OfType("integer")),
            ("replications", Noted(Replications(), "Data sets for each scenario, or a rule for when to stop.")),
            ("checkpoint_every", Duration()),
            ("level", Noted(OfType("number"), "The level of intervals, for methods that set none.")),
            ("keep", Keep()),
            ("plugins", Noted(Names(), ".NET libraries with generators and models.")),
            ("depends", Noted(Names(), "Files, folders and globs that all the scripts may read.")),
            ("data", Data(catalog)),
            ("grid", Noted(Grid(), "Keys of 'data' to cross, each with a list or a map of named levels; or a list of rows.")),
            ("design", Noted(Design(), "A table with a row for each scenario and a column for each key of 'data' that varies.")),
            ("common", Noted(Names(), "Scenarios that differ only in these factors share their random draws.")),
            ("exclude", OneOrMany(OfType("object"))),
            ("outer", Noted(Outer(), "The folds of a nested cross-validation of one data set. Each is a replication.")),
            ("methods", methods),
            ("null_value", Noted(OfType("number", "object"), "The value that 'power' tests, or one for each target named.")),
            ("summary", Noted(Summary(), "A script whose summarise(results, scenario) gives measures of your own.")),
            ("profiles", Noted(OfType("object"), "Named overrides of anything above, for --profile.")),
        ]);
        study.Insert(0, "$schema", "http://json-schema.org/draft-07/schema#");
        study.Insert(1, "title", "A SimGrid study");
        study["required"] = Texts("name", "data", "methods");
        var tune = Keys([.. Declared(typeof(TuneParameters)), ("with", OfType("object"))]);
        study["definitions"] = new JsonObject { ["tune"] = tune };
        return study;
    }

    internal static JsonObject OfType(params string[] types) => new() { ["type"] = types is [var one] ? one : Texts(types) };

    internal static JsonObject OneOf(params string?[] values) => new() { ["enum"] = Texts(values) };

    internal static JsonObject AnyOf(params JsonNode[] schemas) => new() { ["anyOf"] = new JsonArray(schemas) };

    internal static JsonObject OneOrMany(JsonObject item) =>
        AnyOf(item, new JsonObject { ["type"] = "array", ["items"] = item.DeepClone() });

    private static JsonObject Replications()
    {
        var until = Keys(
        [
            ("target", OfType("string")),
            ("element", Noted(OfType("string", "integer"), "An element of a vector, or 'all' for each of them.")),
            ("metric", OfType("string")),
            ("alpha", OfType("number")),
            ("mcse", OfType("number")),
        ]);
        var rule = Keys([("min", OfType("integer")), ("max", OfType("integer")), ("until", until)]);
        return AnyOf(OfType("integer"), rule);
    }

    private static JsonObject Summary()
    {
        var summary = Keys(
        [
            ("script", Noted(OfType("string"), "An R or Python file.")),
            ("depends", Noted(Names(), "Files, folders and globs that the script reads.")),
            ("resamples", Noted(OfType("integer"), "For the bootstrap Monte Carlo SEs. By default 1000; with 0 there are none.")),
        ]);
        summary["required"] = Texts("script");
        return summary;
    }

    private static JsonObject Outer() => AnyOf(OfType("integer"), Keys(Declared(typeof(FoldParameters))));

    private static JsonObject Grid() => OneOrMany(OfType("object"));

    private static JsonObject Design()
    {
        var withOptions = Keys(
        [
            ("file", OfType("string")),
            ("sheet", OfType("string", "number")),
            ("decimal", OneOf("point", "comma")),
            ("encoding", OfType("string", "number")),
        ]);
        withOptions["required"] = Texts("file");
        return AnyOf(OfType("string"), withOptions);
    }

    private static JsonObject Data(Catalog catalog)
    {
        var generators = catalog.Components.OfType<IGenerator>().ToList();
        var ofFile = new JsonObject { ["if"] = Requires("file"), ["then"] = Keys(Declared(typeof(DataFileParameters))) };
        var ofGenerators = generators.Select(generator => Case("generator", generator, Declared(generator.ParameterType)));
        return Component("generator", generators, ["generator", "file", "script"], [ofFile, .. ofGenerators]);
    }

    private static JsonObject Method(Catalog catalog)
    {
        var models = catalog.Components.OfType<IModel>().ToList();
        var ofAll = new JsonObject { ["properties"] = Properties(MethodKeys()) };
        var ofModels = models.Select(model => Case("model", model, [.. MethodKeys(), .. Tunable(model)]));
        return Component("model", models, ["model", "script"], [ofAll, .. ofModels]);
    }

    private static Property[] MethodKeys() => [("grid", Grid()), ("timeout", Duration()), ("keep", Keep())];

    // A name that is not listed may be a plug-in's, so its keys are left open, as a script's are.
    private static JsonObject Component(string key, IEnumerable<IComponent> known, string[] sources, JsonNode[] cases) => new()
    {
        ["type"] = "object",
        ["properties"] = new JsonObject
        {
            [key] = AnyOf(OneOf([.. known.Select(each => each.Name)]), OfType("string")),
            ["script"] = Noted(OfType("string"), "An R or Python file. The keys beside it are its params."),
            ["depends"] = Noted(Names(), "Files, folders and globs that the script reads."),
        },
        ["anyOf"] = new JsonArray([.. sources.Select(Requires)]),
        ["allOf"] = new JsonArray(cases),
    };

    /// <summary>The keys that are allowed where <paramref name="key"/> names this component.</summary>
    private static JsonObject Case(string key, IComponent component, IEnumerable<Property> keys)
    {
        var isNamed = Requires(key);
        isNamed["properties"] = new JsonObject { [key] = OneOf(component.Name) };
        return new JsonObject { ["if"] = isNamed, ["then"] = Keys([(key, Noted([], component.Summary)), .. keys]) };
    }

    private static IEnumerable<Property> Declared(Type type) =>
        new ParameterSchema(type).Parameters.Select(parameter => (parameter.Name, parameter.Schema()));

    private static IEnumerable<Property> Tunable(IModel model) =>
        from parameter in new ParameterSchema(model.ParameterType).Parameters
        let tuned = new JsonObject { ["$ref"] = "#/definitions/tune" }
        select (parameter.Name, Noted(AnyOf(parameter.Schema(), tuned), parameter.Summary));

    private static JsonObject Keys(IEnumerable<Property> keys) =>
        new() { ["type"] = "object", ["properties"] = Properties(keys), ["additionalProperties"] = false };

    private static JsonObject Properties(IEnumerable<Property> keys) =>
        new(keys.Select(key => KeyValuePair.Create(key.Name, (JsonNode?)key.Schema)));

    private static JsonObject Noted(JsonObject schema, string description)
    {
        schema["description"] = description;
        return schema;
    }

    private static JsonObject Requires(string key) => new() { ["required"] = Texts(key) };

    private static JsonObject Names() => OneOrMany(OfType("string"));

    private static JsonObject Duration() => Noted(OfType("string"), "A duration, such as 500ms, 90s, 10m or 1h30m.");

    private static JsonObject Keep() => Noted(
        OneOf(Planning.Keep.Choices),
        "With all, targets above 1,000 elements are stored too; with draws, also a sampler's draws.");

    private static JsonArray Texts(params string?[] texts) => new([.. texts.Select(text => (JsonNode?)text)]);
}
