using System.Runtime.CompilerServices;
using System.Text;
using SimGrid.Core;

namespace SimGrid.Scripts.Values;

/// <summary>Reads the vectors, matrices, frames and lists that R's <c>serialize</c> writes. The rest is opaque.</summary>
internal sealed class RReader
{
    private const int Preamble = 14;

    // Symbols and environments, which are written once and then referred to by their place here.
    private readonly List<string> _references = [];
    private ByteReader _input;

    private RReader(ReadOnlyMemory<byte> bytes)
    {
        _input = new ByteReader(bytes);
        _input.Next(Preamble);
    }

    public static ScriptValue Read(ReadOnlyMemory<byte> bytes) => new RReader(bytes).Take(depth: 0);

    private static ScriptValue Coded(string?[] texts)
    {
        var column = Column.OfTexts("", [.. texts.OfType<string>()]);
        var known = 0;
        var codes = Array.ConvertAll(texts, text => text is null ? double.NaN : column.Values[known++]);
        return new ScriptValue(ValueKind.Text, codes) { Levels = column.Levels };
    }

    private static ScriptValue With(ScriptValue value, string attribute, ScriptValue content) => attribute switch
    {
        "levels" => WithLevels(value, content),
        "class" => WithClass(value, content.Texts()),
        "dim" when content.Count > 1 => value with { Shape = Array.ConvertAll(content.Numbers, extent => (int)extent) },
        "dimnames" => WithDimensionNames(value, content.Items),
        "row.names" when content.IsText => value with { RowNames = content.Texts() },
        _ => value,
    };

    private static ScriptValue WithLevels(ScriptValue value, ScriptValue levels)
    {
        if (value.Kind != ValueKind.Whole || value.Numbers.Any(code => code < 1 || code > levels.Count))
        {
            return value;
        }

        var codes = Array.ConvertAll(value.Numbers, code => code - 1);
        return value with { Kind = ValueKind.Factor, Numbers = codes, Levels = levels.Texts() };
    }

    private static ScriptValue WithClass(ScriptValue value, string[] classes)
    {
        if (value.IsList)
        {
            return classes.Contains("data.frame") ? value with { Kind = ValueKind.Frame } : value;
        }

        if (classes.Contains("ordered"))
        {
            return value with { Class = ColumnClass.Ordered };
        }

        if (classes.Contains("Date"))
        {
            return value with { Class = ColumnClass.Date };
        }

        return classes.Contains("POSIXct") ? value with { Class = ColumnClass.Instant } : value;
    }

    private static ScriptValue WithDimensionNames(ScriptValue value, IReadOnlyList<ScriptValue> names) => value with
    {
        // A table of one dimension, or a matrix of one row or column, is also a named vector.
        Names = names.FirstOrDefault(each => each.Count == value.Count)?.Texts(),
        RowNames = names is [{ Count: > 0 } rows, _] ? rows.Texts() : null,
        ColumnNames = names is [_, { Count: > 0 } columns] ? columns.Texts() : null,
        DimensionNames = [.. names.Select(each => each.Texts())],
    };

    private ScriptValue Take(int depth) => Take(_input.Whole(), depth);

    private ScriptValue Take(int flags, int depth)
    {
        ByteReader.CheckDepth(depth);
        var type = flags & 0xFF;
        if (type is RType.Pair or RType.Call)
        {
            return SkipPairs(flags, depth);
        }

        var value = Content(flags, depth);
        var hasAttributes = type != RType.Reference && (flags & RType.HasAttributes) != 0;
        while (hasAttributes && _input.Whole() != RType.Null)
        {
            value = TakeAttribute(value, depth + 1);
        }

        return value;
    }

    private ScriptValue Content(int flags, int depth)
    {
        switch (flags & 0xFF)
        {
            case RType.Null:
                return ScriptValue.Null;
            case RType.Real:
                return new ScriptValue(ValueKind.Real, _input.Many<double>(_input.Count(sizeof(double))).ToArray());
            case RType.Whole:
                return new ScriptValue(ValueKind.Whole, Wholes());
            case RType.Logical:
                return new ScriptValue(ValueKind.Flag, Wholes());
            case RType.Texts:
                return Coded(Texts());
            case RType.List or RType.Expressions:
                return ScriptValue.List(Items(depth + 1));
            case RType.Raw:
                return new ScriptValue(ValueKind.Bytes, []) { Bytes = _input.Next(_input.Count(1)) };
            default:
                return ScriptValue.Opaque(Skip(flags));
        }
    }

    // Returns what it was. A host puts a symbol in the place of what it could not send.
    private string Skip(int flags)
    {
        switch (flags & 0xFF)
        {
            case RType.Symbol or RType.Reference:
                return Symbol(flags) is { Length: > 0 } name ? name : "environment";
            case RType.Complex:
                _input.Many<double>(2 * _input.Count(2 * sizeof(double)));
                return "complex";
            case RType.Special or RType.Builtin:
                _input.Next(_input.Whole());
                return "function";
            case RType.LeftOut or RType.Package or RType.Namespace:
                _input.Whole();
                Texts();
                _references.Add("");
                return "environment";
            case RType.GlobalEnvironment or RType.BaseEnvironment or RType.EmptyEnvironment or RType.BaseNamespace:
                return "environment";
            case RType.S4 or RType.MissingArgument:
                return "S4";
            default:
                throw new InvalidDataException(
                    "SimGrid cannot take a value that holds a function, as a fitted model does; return it as 'saved'");
        }
    }

    private ScriptValue SkipPairs(int flags, int depth)
    {
        while ((flags & 0xFF) is RType.Pair or RType.Call)
        {
            if ((flags & RType.HasAttributes) != 0)
            {
                Take(depth + 1);
            }

            if ((flags & RType.HasTag) != 0)
            {
                Take(depth + 1);
            }

            // A formula of many terms is nested as deeply as it is long, so its depth is not counted.
            if (!RuntimeHelpers.TryEnsureSufficientExecutionStack())
            {
                throw ByteReader.TooDeep();
            }

            Take(depth);
            flags = _input.Whole();
        }

        Take(flags, depth + 1);
        return ScriptValue.Opaque("language");
    }

    private ScriptValue TakeAttribute(ScriptValue value, int depth)
    {
        var attribute = Symbol(_input.Whole());
        var flags = _input.Whole();

        // The usual case, without the coding that a column of text gets.
        if (attribute == "names" && flags == RType.Texts)
        {
            var names = Texts();
            return names.Length == value.Count ? value with { Names = Array.ConvertAll(names, name => name ?? "NA") } : value;
        }

        var content = Take(flags, depth);
        var areNames = attribute == "names" && content.Count == value.Count;
        return areNames ? value with { Names = content.Texts() } : With(value, attribute, content);
    }

    private string Symbol(int flags)
    {
        if (flags == RType.Symbol)
        {
            _references.Add(Chars() ?? "");
            return _references[^1];
        }

        return _references.ElementAtOrDefault((flags >> 8) - 1) ?? throw ByteReader.Malformed();
    }

    private ScriptValue[] Items(int depth)
    {
        var items = new ScriptValue[_input.Count(sizeof(int))];
        for (var i = 0; i < items.Length; i++)
        {
            items[i] = Take(depth);
        }

        return items;
    }

    private string?[] Texts()
    {
        var texts = new string?[_input.Count(2 * sizeof(int))];
        for (var i = 0; i < texts.Length; i++)
        {
            texts[i] = Chars();
        }

        return texts;
    }

    private string? Chars()
    {
        var encoding = (_input.Whole() & RType.Latin1) != 0 ? Encoding.Latin1 : Encoding.UTF8;
        var length = _input.Whole();
        return length == -1 ? null : encoding.GetString(_input.Next(length).Span);
    }

    private double[] Wholes()
    {
        var wholes = _input.Many<int>(_input.Count(sizeof(int)));
        var numbers = new double[wholes.Length];
        for (var i = 0; i < numbers.Length; i++)
        {
            numbers[i] = wholes[i] == RType.Missing ? double.NaN : wholes[i];
        }

        return numbers;
    }
}
