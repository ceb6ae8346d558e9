using System.Runtime.InteropServices;
using System.Text;
using SimGrid.Core;

namespace SimGrid.Scripts.Values;

/// <summary>
/// Reads the vectors, factors and lists that R's <c>serialize</c> writes. Of attributes it keeps names and levels.
/// </summary>
internal sealed class RReader(byte[] bytes)
{
    private const int Preamble = 14, Deepest = 64;

    private readonly List<string> _symbols = [];
    private int _position = Preamble;

    public static ScriptValue Read(byte[] bytes) => new RReader(bytes).Take(0);

    private static ScriptValue Coded(string?[] texts)
    {
        var column = Column.OfTexts("", [.. texts.OfType<string>()]);
        var known = 0;
        return new ScriptValue(
            ValueKind.Text, Array.ConvertAll(texts, text => text is null ? double.NaN : column.Values[known++]))
        {
            Levels = column.Levels,
        };
    }

    private static ScriptValue With(ScriptValue value, string attribute, ScriptValue content) => attribute switch
    {
        "names" when content.Count == value.Count => value with { Names = content.Texts() },
        "levels" when value.Kind == ValueKind.Whole && !value.Numbers.Any(code => code < 1 || code > content.Count) =>
            new ScriptValue(ValueKind.Factor,
                Array.ConvertAll(value.Numbers, code => code - 1))
            { Levels = content.Texts(), Names = value.Names },

        // A table of one dimension, or a matrix of one row or column, is a named vector.
        "dimnames" => value with { Names = content.Items.FirstOrDefault(names => names.Count == value.Count)?.Texts() },
        _ => value,
    };

    private ScriptValue Take(int depth)
    {
        var flags = depth < Deepest ? Whole() : throw new InvalidDataException("its answer is nested too deeply");
        var value = (flags & 0xFF) switch
        {
            RType.Null => ScriptValue.Null,
            RType.Real => new ScriptValue(ValueKind.Real, Many<double>().ToArray()),
            RType.Whole => new ScriptValue(ValueKind.Whole, Wholes()),
            RType.Logical => new ScriptValue(ValueKind.Flag, Wholes()),
            RType.Texts => Coded([.. Enumerable.Range(0, Count(8)).Select(_ => Chars())]),
            RType.List =>
                new ScriptValue(ValueKind.List, []) { Items = [.. Enumerable.Range(0, Count(4)).Select(_ => Take(depth + 1))] },
            _ => throw new InvalidDataException(
                "SimGrid cannot take a value that is not made of numbers, text, factors and lists; try as.numeric() on it"),
        };
        while ((flags & RType.HasAttributes) != 0 && Whole() != RType.Null)
        {
            value = With(value, Symbol(), Take(depth + 1));
        }

        return value;
    }

    private string Symbol()
    {
        var flags = Whole();
        if (flags == RType.Symbol)
        {
            _symbols.Add(Chars() ?? "");
        }

        return _symbols.ElementAtOrDefault((flags == RType.Symbol ? _symbols.Count : flags >> 8) - 1) ?? throw Wire.Malformed();
    }

    private string? Chars()
    {
        var flags = Whole();
        var length = Whole();
        return length == -1 ? null : ((flags & RType.Latin1) != 0 ? Encoding.Latin1 : Encoding.UTF8).GetString(Next(length));
    }

    private double[] Wholes() => Array.ConvertAll(Many<int>().ToArray(), whole => whole == RType.Missing ? double.NaN : whole);

    private ReadOnlySpan<T> Many<T>()
        where T : struct => MemoryMarshal.Cast<byte, T>(Next(Count(Marshal.SizeOf<T>()) * Marshal.SizeOf<T>()));

    private int Count(int leastBytesEach) =>
        Whole() is >= 0 and var count && count <= bytes.Length / leastBytesEach ? count : throw Wire.Malformed();

    private int Whole() => BitConverter.ToInt32(Next(sizeof(int)));

    private ReadOnlySpan<byte> Next(int count) =>
        count >= 0 && count <= bytes.Length - _position ? bytes.AsSpan((_position += count) - count, count)
            : throw Wire.Malformed();
}
