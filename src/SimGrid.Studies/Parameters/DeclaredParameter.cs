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

    public override FactorType FactorType => TypeCodeOf(_type) switch
    {
        TypeCode.Int32 => FactorType.Whole,
        TypeCode.Double => FactorType.Real,
        TypeCode.Boolean => FactorType.Flag,
        _ => FactorType.Text,
    };

    public override string Accepts => Describe(_type) + (Range.Length > 0 ? $", {Range}" : "");

    private string Range => string.Join(" and ", Bounds.Select(bound => $"{bound.Words} {Scalars.Canonical(bound.Value)}"));

    private IEnumerable<Bound> Bounds => new Bound[]
    {
        new("at least", "minimum", _declared.AtLeast),
        new("above", "exclusiveMinimum", _declared.Above),
        new("at most", "maximum", _declared.AtMost),
        new("below", "exclusiveMaximum", _declared.Below),
    }.Where(bound => double.IsFinite(bound.Value));

    internal override double Least => _declared.AtLeast;

    internal override double? SearchUpTo => double.IsNaN(_declared.SearchUpTo) ? null : _declared.SearchUpTo;

    internal override bool Allows(double value) =>
        InRange(value) && (_type != typeof(int) || (double.IsInteger(value) && Math.Abs(value) <= int.MaxValue));

    internal override Setting Read(Node node)
    {
        var isAuto = _type != typeof(string) && node is ScalarNode { Text: "auto" };
        var isLeftUnset = _optional && (node.IsNull || isAuto);
        var value = isLeftUnset ? null : Read(node, _type);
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

    // An enum's own code is that of the number behind it.
    private static TypeCode TypeCodeOf(Type type) => type.IsEnum ? TypeCode.Object : Type.GetTypeCode(type);

    private static string Describe(Type type) => TypeCodeOf(type) switch
    {
        TypeCode.Int32 => "whole number",
        TypeCode.Double => "number",
        TypeCode.Boolean => "true or false",
        _ when type == typeof(Node) => "see below",
        _ when type == typeof(RowFilter) => "{ column: [values] }",
        _ when type == typeof(SegmentColumns) => "{ start: column, end: column, length: column }",
        _ when type.IsEnum => string.Join(" | ", Enum.GetNames(type).Select(Choice)),
        _ when ItemType(type) is { } item => $"list of {Describe(item)}",
        _ => "text",
    };

    // Keys hash this text, so it may never change.
    private static string? Spell(object? value) => value switch
    {
        null => null,
        string text => text,
        bool flag => flag ? "true" : "false",
        int whole => whole.ToString(CultureInfo.InvariantCulture),
        double real => Scalars.Canonical(real),
        Enum member => Choice(member.ToString()),
        Node node => NodeJson.Write(node)!.ToJsonString(),
        RowFilter or SegmentColumns => value.ToString(),
        IEnumerable items => $"[{string.Join(",", items.Cast<object>().Select(item => Escape(Spell(item)!)))}]",
        _ => throw new NotSupportedException($"A parameter cannot be a {value.GetType()}."),
    };

    private static string Escape(string item) =>
        item.Replace(@"\", @"\\", StringComparison.Ordinal).Replace(",", @"\,", StringComparison.Ordinal);

    private JsonObject Schema(Type type) => TypeCodeOf(type) switch
    {
        TypeCode.Int32 => Bounded("integer"),
        TypeCode.Double => Bounded("number"),
        TypeCode.Boolean => StudySchema.OfType("boolean"),
        TypeCode.String => StudySchema.OfType("string", "number"),
        _ when type == typeof(Node) => [],
        _ when type.IsEnum => StudySchema.OneOf([.. Enum.GetNames(type).Select(Choice)]),
        _ when ItemType(type) is { } item => StudySchema.OneOrMany(Schema(item)),
        _ => StudySchema.OfType("object"),
    };

    private JsonObject Bounded(string numberType)
    {
        var schema = StudySchema.OfType(numberType);
        foreach (var bound in Bounds)
        {
            schema[bound.SchemaKey] = bound.Value;
        }

        return schema;
    }

    private object Read(Node node, Type type)
    {
        var what = $"'{Name}'";
        if (type == typeof(Node))
        {
            return node;
        }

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

    private sealed record Bound(string Words, string SchemaKey, double Value);
}
