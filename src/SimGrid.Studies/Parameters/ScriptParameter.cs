using System.Text.RegularExpressions;
using SimGrid.Inputs.Documents;
using SimGrid.Scripts;
using SimGrid.Scripts.Values;
using SimGrid.Studies.Planning;

namespace SimGrid.Studies.Parameters;

/// <summary>A key that is passed on to a script. Nothing declares it, so its value has the type that it is written in.</summary>
internal sealed partial class ScriptParameter(string name) : Parameter(name, null)
{
    public override FactorType FactorType => FactorType.Real;

    public override string Accepts => "any value";

    internal override double Least => double.NegativeInfinity;

    internal override FactorType TypeOf(IReadOnlyList<Setting> levels) =>
        levels.Select(level => (ScriptValue)level.Value!).Where(value => value.Kind != ValueKind.Null).ToList() switch
        {
            var all when all.TrueForAll(value => value is { Kind: ValueKind.Flag, IsScalar: true }) => FactorType.Flag,
            var all when !all.TrueForAll(value => value is { Kind: ValueKind.Real, IsScalar: true }) => FactorType.Text,
            var all when all.TrueForAll(
                value => double.IsInteger(value.Numbers[0]) && Math.Abs(value.Numbers[0]) <= int.MaxValue) =>
                FactorType.Whole,
            _ => FactorType.Real,
        };

    internal override bool Allows(double value) => true;

    internal override Setting Read(Node node) => new(this, node, Value(node), node.IsNull ? null : Spell(Value(node)));

    internal override void Assign(object parameters, object? value) => ((ScriptParameters)parameters)[Name] = (ScriptValue)value!;

    // A results folder keeps its study as JSON, which remembers the quotes only of what JSON itself could read otherwise.
    private static ScriptValue Value(Node node) => node switch
    {
        MapNode map => ScriptValue.Map([.. map.Entries.OrderBy(entry => entry.Key, StringComparer.Ordinal)
            .Select(entry => (entry.Key, Value(entry.Value)))]),
        ListNode list => ScriptValue.Vector([.. list.Values.Select(Value)]),
        ScalarNode { Text: { } text } scalar => scalar.Quoted && NodeJson.IsLiteral(text) ? ScriptValue.Of(text)
            : bool.TryParse(text, out var flag) ? ScriptValue.Of(flag)
            : Number().IsMatch(text) ? ScriptValue.Of(node.AsNumber("the value"))
            : ScriptValue.Of(text),
        _ => ScriptValue.Null,
    };

    // Keys hash this text, so it may never change. Text is quoted where it could be taken for anything else.
    private static string Spell(ScriptValue value) => value switch
    {
        { Kind: ValueKind.Null } => "null",
        { Names: { } names } =>
            $"{{{string.Join(",", names.Zip(value.Items, (name, item) => $"{Spell(ScriptValue.Of(name))}:{Spell(item)}"))}}}",
        { IsScalar: false } => $"[{string.Join(",", value.Elements().Select(Spell))}]",
        { Kind: ValueKind.Flag } => value.Numbers[0] == 1 ? "true" : "false",
        { Kind: ValueKind.Real } => Scalars.Canonical(value.Numbers[0]),
        { Levels: [var text] } when text is "" or "null" || NodeJson.IsLiteral(text) || text.Any("\",:[]{}".Contains) =>
            $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"",
        _ => value.Levels[0],
    };

    [GeneratedRegex(@"\A[+-]?((0|[1-9][0-9]*|[1-9][0-9]{0,2}(_[0-9]{3})+)(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?\z")]
    private static partial Regex Number();
}
