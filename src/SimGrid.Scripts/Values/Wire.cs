using System.Runtime.InteropServices;
using System.Text;
using SimGrid.Core;

namespace SimGrid.Scripts.Values;

/// <summary>
/// A value as little-endian bytes, for Python. It starts with its kind, its <see cref="Parts"/> and its class, a byte each, and
/// its length in four. Then come those parts, and then its content: doubles, values, bytes or seeds. A list of texts is their
/// number, their size, and each in UTF-8 with a zero after it. A shape is its rank and its extents.
/// </summary>
internal static class Wire
{
    private const int HeadBytes = 7;
    private const int WordsPerSeed = 8;

    [Flags]
    private enum Parts : byte
    {
        Scalar = 1,
        Levels = 2,
        Names = 4,
        RowNames = 8,
        Shape = 16,
        Float = 32,
    }

    public static void Write(ScriptValue value, BinaryWriter output)
    {
        value = value.AsWritten is { } items ? ScriptValue.List(items) : value;
        output.Write((byte)value.Kind);
        output.Write((byte)PartsOf(value));
        output.Write((byte)value.Class);
        output.Write(value.Count + value.Bytes.Length + value.Keys.Length);
        WriteTexts(value.Levels.Count > 0 ? value.Levels : null, output);
        WriteTexts(value.Names, output);
        WriteTexts(value.RowNames, output);
        if (value.Shape is { } shape)
        {
            output.Write(shape.Length);
            output.Write(MemoryMarshal.AsBytes(shape.AsSpan()));
        }

        WriteSeeds(value.Keys, output);
        output.Write(value.Bytes.Span);
        output.Write(MemoryMarshal.AsBytes(value.Numbers.AsSpan()));
        for (var i = 0; i < value.Items.Count; i++)
        {
            Write(value.Items[i], output);
        }
    }

    public static ScriptValue Read(ReadOnlyMemory<byte> bytes)
    {
        var input = new ByteReader(bytes);
        return Read(ref input, depth: 0);
    }

    private static Parts PartsOf(ScriptValue value)
    {
        return If(value.IsScalar, Parts.Scalar)
            | If(value.IsFloat, Parts.Float)
            | If(value.Levels.Count > 0, Parts.Levels)
            | If(value.Names is not null, Parts.Names)
            | If(value.RowNames is not null, Parts.RowNames)
            | If(value.Shape is not null, Parts.Shape);

        static Parts If(bool has, Parts part) => has ? part : 0;
    }

    private static void WriteSeeds(UInt128[] keys, BinaryWriter output)
    {
        Span<int> words = stackalloc int[WordsPerSeed];
        foreach (var key in keys)
        {
            SeedWords.Fill(words, key);
            output.Write(MemoryMarshal.AsBytes(words));
        }
    }

    private static void WriteTexts(IReadOnlyList<string>? texts, BinaryWriter output)
    {
        if (texts is null)
        {
            return;
        }

        var bytes = Encoding.UTF8.GetBytes(string.Concat(texts.Select(text => text.Replace('\0', '\uFFFD') + '\0')));
        output.Write(texts.Count);
        output.Write(bytes.Length);
        output.Write(bytes);
    }

    private static ScriptValue Read(ref ByteReader input, int depth)
    {
        ByteReader.CheckDepth(depth);
        var kind = (ValueKind)input.Byte();
        var parts = (Parts)input.Byte();
        var meaning = (ColumnClass)input.Byte();
        var isList = kind is ValueKind.List or ValueKind.Frame;
        var count = input.Count(leastBytesEach: isList ? HeadBytes : 1);
        if (kind == ValueKind.Null)
        {
            return ScriptValue.Null;
        }

        var levels = parts.HasFlag(Parts.Levels) ? ReadTexts(ref input) : [];
        var names = parts.HasFlag(Parts.Names) ? ReadTexts(ref input) : null;
        var rowNames = parts.HasFlag(Parts.RowNames) ? ReadTexts(ref input) : null;
        var shape = parts.HasFlag(Parts.Shape) ? input.Many<int>(input.Count(sizeof(int))).ToArray() : null;
        return new ScriptValue(kind, kind <= ValueKind.Factor ? input.Many<double>(count).ToArray() : [])
        {
            IsScalar = parts.HasFlag(Parts.Scalar),
            Class = meaning,
            Levels = levels,
            Names = names,
            RowNames = rowNames,
            Shape = shape,
            Bytes = kind == ValueKind.Bytes ? input.Next(count) : default,
            Items = isList ? ReadItems(ref input, count, depth + 1) : Array.Empty<ScriptValue>(),
        };
    }

    private static ScriptValue[] ReadItems(ref ByteReader input, int count, int depth)
    {
        var items = new ScriptValue[count];
        for (var i = 0; i < count; i++)
        {
            items[i] = Read(ref input, depth);
        }

        return items;
    }

    private static string[] ReadTexts(ref ByteReader input)
    {
        var texts = new string[input.Count(leastBytesEach: 1)];
        var rest = input.Next(input.Whole()).Span;
        for (var i = 0; i < texts.Length; i++)
        {
            var end = rest.IndexOf((byte)0);
            if (end < 0)
            {
                throw ByteReader.Malformed();
            }

            texts[i] = Encoding.UTF8.GetString(rest[..end]);
            rest = rest[(end + 1)..];
        }

        return texts;
    }
}
