using SimGrid.Inputs.Documents;
using SimGrid.Inputs.Messages;
using SimGrid.Scripts;
using SimGrid.Scripts.Values;
using SimGrid.Studies.Planning;

namespace SimGrid.Studies.Parameters;

/// <summary>A key that is passed on to a script. Nothing declares it, so its value has the type that it is written in.</summary>
internal sealed class ScriptParameter : Parameter
{
    private readonly ScriptValueReader _reader;
    private readonly Dictionary<string, Node> _levelValues;
    private readonly Dictionary<string, SessionObject> _objects = [];

    public ScriptParameter(string name, Action<Problem> warn, SessionKeys? session)
        : base(name, null)
    {
        _reader = new ScriptValueReader(name, warn);
        _levelValues = (session?.LevelValues(name) ?? []).ToDictionary(each => each.Key, each => each.Value);
        foreach (var each in session?.Objects(name) ?? [])
        {
            _objects[Spell(_reader.Read(each.Level))] = each;
        }
    }

    public override FactorType FactorType => FactorType.Real;

    public override string Accepts => "any value";

    internal override double Least => double.NegativeInfinity;

    internal override FactorType TypeOf(IReadOnlyList<Setting> levels)
    {
        var values = levels.Select(level => (ScriptValue)level.Value!).Where(value => value.Kind != ValueKind.Null).ToList();
        if (values.TrueForAll(value => value is { Kind: ValueKind.Flag, IsScalar: true }))
        {
            return FactorType.Flag;
        }

        // JSON and a figure's axis have no place for an infinite level.
        if (!values.TrueForAll(value => value is { Kind: ValueKind.Real, IsScalar: true } && double.IsFinite(value.Numbers[0])))
        {
            return FactorType.Text;
        }

        var numbers = values.Select(value => value.Numbers[0]);
        var areWhole = numbers.All(number => double.IsInteger(number) && Math.Abs(number) <= int.MaxValue);
        return areWhole ? FactorType.Whole : FactorType.Real;
    }

    internal override bool Allows(double value) => true;

    internal override void Review(IEnumerable<Node> levels) => _reader.WarnOfFlagsAmongText(levels);

    internal override Setting Read(Node node)
    {
        var value = _reader.Read(node);
        if (node.IsNull)
        {
            // A script can tell a null from a key that is absent, so its fits' keys do too.
            return new Setting(this, node, value, "null") { Label = null };
        }

        var text = Spell(value);
        var setting = _objects.GetValueOrDefault(text) is { } own
            ? new Setting(this, node, value with { Original = (own.Language, own.Bytes) }, text) { Form = own.Form }
            : new Setting(this, node, value, text) { Form = FormOf(value) };
        if (value is not { IsText: true, IsScalar: true, Levels: [var label] })
        {
            return setting;
        }

        var meant = _levelValues.TryGetValue(label, out var given) ? _reader.Read(given) : value;
        return setting with { Text = Spell(meant), Label = label };
    }

    internal override void Assign(object parameters, object? value) => ((ScriptParameters)parameters)[Name] = (ScriptValue)value!;

    // Says which of its whole numbers are floats.
    private static string? FormOf(ScriptValue value)
    {
        var floats = Singles(value).Index().Where(single => single.Item.IsFloat).Select(single => single.Index).ToList();
        return floats.Count == 0 ? null : $"floats at {string.Join(' ', floats)}";

        static IEnumerable<ScriptValue> Singles(ScriptValue whole) =>
            whole.IsScalar ? [whole] : whole.Elements().SelectMany(Singles);
    }

    // Keys hash this text, so it may never change.
    private static string Spell(ScriptValue value) => value switch
    {
        { Kind: ValueKind.Null } => "null",
        { Names: { } names } => $"{{{string.Join(",", names.Zip(value.Items, SpellEntry))}}}",
        { IsScalar: false } => $"[{string.Join(",", value.Elements().Select(Spell))}]",
        { Kind: ValueKind.Flag } => value.Numbers[0] == 1 ? "true" : "false",
        { Kind: ValueKind.Real } => BareWords.Spell(value.Numbers[0]),
        _ => SpellText(value.Levels[0]),
    };

    private static string SpellEntry(string key, ScriptValue value) => $"{SpellText(key)}:{Spell(value)}";

    // Text is quoted where it could be taken for anything else.
    private static string SpellText(string text)
    {
        var needsQuotes = BareWords.IsTyped(text) || text is "" or "null" || text.Any("\",:[]{}".Contains);
        return needsQuotes ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }
}
