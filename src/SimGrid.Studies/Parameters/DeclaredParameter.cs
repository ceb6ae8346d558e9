using System.Collections;
using System.Globalization;
using System.Reflection;
using System.Text.Json;
using System.Text.Json.Nodes;
using SimGrid.Core;
using SimGrid.Inputs.Data;
using SimGrid.Inputs.Documents;
using SimGrid.Inputs.Messages;
using SimGrid.Studies.Planning;

namespace SimGrid.Studies.Parameters;

/// <summary>A property of a parameter record.</summary>
public sealed class DeclaredParameter : Parameter
{
    private readonly PropertyInfo _property;
    private readonly ParameterAttribute _declared;
    private readonly Type _type;
    private readonly bool _optional;

    internal DeclaredParameter(PropertyInfo property, ParameterAttribute declared, object defaults)
        : base(JsonNamingPolicy.SnakeCaseLower.ConvertName(property.Name), Spell(property.GetValue(defaults)))
    {
        _property = property;
        _declared = declared;
        _type = Nullable.GetUnderlyingType(property.PropertyType) ?? property.PropertyType;
        _optional = Default is null || _type != property.PropertyType;
    }

    public string Summary => _declared.Summary;

    public override FactorType FactorType => _type == typeof(int) ? FactorType.Whole
        : _type == typeof(double) ? FactorType.Real
        : _type == typeof(bool) ? FactorType.Flag
        : FactorType.Text;

    public override string Accepts => Describe(_type) + (Range.Length > 0 ? $", {Range}" : "");

    private string Range => string.Join(
        " and ",
        new[] { ("at least", _declared.AtLeast), ("above", _declared.Above), ("at most", _declared.AtMost),
            ("below", _declared.Below) }
            .Where(bound => double.IsFinite(bound.Item2))
            .Select(bound => $"{bound.Item1} {Scalars.Canonical(bound.Item2)}"));

    internal override double Least => _declared.AtLeast;

    internal override bool Allows(double value) =>
        InRange(value) && (_type != typeof(int) || (double.IsInteger(value) && Math.Abs(value) <= int.MaxValue));

    internal override Setting Read(Node node)
    {
        var value = _optional && (node.IsNull || (_type != typeof(string) && node is ScalarNode { Text: "auto" }))
            ? null
            : Read(node, _type);
        return new Setting(this, node, value, Spell(value));
    }

    internal override void Assign(object parameters, object? value) => _property.SetValue(parameters, value);

    /// <summary>The JSON Schema of one value.</summary>
    internal JsonObject Schema()
    {
        var schema = _optional ? StudySchema.AnyOf(Schema(_type), StudySchema.OneOf(null, "auto")) : Schema(_type);
        schema["description"] = Summary + (Default is null ? "" : $" Default: {Default}.");
        return schema;
    }

    private static string Choice(string member) => JsonNamingPolicy.KebabCaseLower.ConvertName(member);

    private static Type? ItemType(Type type) =>
        type.IsGenericType && type.GetGenericTypeDefinition() == typeof(IReadOnlyList<>) ? type.GenericTypeArguments[0] : null;

    private static string Describe(Type type) =>
        type == typeof(int) ? "whole number"
        : type == typeof(double) ? "number"
        : type == typeof(bool) ? "true or false"
        : type == typeof(RowFilter) ? "{ column: [values] }"
        : type == typeof(SegmentColumns) ? "{ start: column, end: column, length: column }"
        : type.IsEnum ? string.Join(" | ", Enum.GetNames(type).Select(Choice))
        : ItemType(type) is { } item ? $"list of {Describe(item)}"
        : "text";

    // Keys hash this text, so it may never change.
    private static string? Spell(object? value) => value switch
    {
        null => null,
        string text => text,
        bool flag => flag ? "true" : "false",
        int whole => whole.ToString(CultureInfo.InvariantCulture),
        double real => Scalars.Canonical(real),
        Enum member => Choice(member.ToString()),
        RowFilter or SegmentColumns => value.ToString(),
        IEnumerable items => $"[{string.Join(",", items.Cast<object>().Select(item => Escape(Spell(item)!)))}]",
        _ => throw new NotSupportedException($"A parameter cannot be a {value.GetType()}."),
    };

    private static string Escape(string item) =>
        item.Replace(@"\", @"\\", StringComparison.Ordinal).Replace(",", @"\,", StringComparison.Ordinal);

    private JsonObject Schema(Type type)
    {
        var schema = ItemType(type) is { } item ? StudySchema.OneOrMany(Schema(item))
            : type.IsEnum ? StudySchema.OneOf([.. Enum.GetNames(type).Select(Choice)])
            : type == typeof(string) ? StudySchema.OfType("string", "number")
            : StudySchema.OfType(type == typeof(int) ? "integer" : type == typeof(double) ? "number" : type == typeof(bool)
                ? "boolean" : "object");
        (string, double)[] bounds = type != typeof(int) && type != typeof(double) ? [] :
        [
            ("minimum", _declared.AtLeast), ("exclusiveMinimum", _declared.Above), ("maximum", _declared.AtMost),
            ("exclusiveMaximum", _declared.Below),
        ];
        foreach (var (name, bound) in bounds.Where(bound => double.IsFinite(bound.Item2)))
        {
            schema[name] = bound;
        }

        return schema;
    }

    private object Read(Node node, Type type)
    {
        var what = $"'{Name}'";
        if (ItemType(type) is { } itemType)
        {
            var items = Array.CreateInstance(itemType, node.Items.Count);
            foreach (var (index, item) in node.Items.Index())
            {
                items.SetValue(Read(item, itemType), index);
            }

            return items;
        }

        if (type == typeof(RowFilter))
        {
            return RowFilter.Read(node, what);
        }

        if (type == typeof(SegmentColumns))
        {
            return SegmentColumns.Read(node, what);
        }

        if (node is ListNode)
        {
            throw new InputException(node.Place, $"{what} takes one value; to try several, list them under 'grid'");
        }

        if (type.IsEnum)
        {
            var members = Enum.GetNames(type).ToDictionary(Choice);
            return Enum.Parse(type, members[node.AsChoice(what, members.Keys)]);
        }

        return Type.GetTypeCode(type) switch
        {
            TypeCode.Int32 => (int)InRange(node, node.AsWhole(what, int.MinValue, int.MaxValue)),
            TypeCode.Double => InRange(node, node.AsNumber(what)),
            TypeCode.Boolean => node.AsFlag(what),
            TypeCode.String => node.AsText(what),
            _ => throw new NotSupportedException($"A parameter cannot be a {type}."),
        };
    }

    private bool InRange(double value) =>
        value >= _declared.AtLeast && value > _declared.Above && value <= _declared.AtMost && value < _declared.Below;

    private double InRange(Node node, double value) => InRange(value) ? value : throw node.Expected($"'{Name}'", Range);
}
