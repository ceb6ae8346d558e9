using System.Runtime.InteropServices;
using System.Text;

namespace SimGrid.Scripts.Values;

/// <summary>
/// A value as bytes, for host.py: three counts, then every node's shape, then all
/// numbers as little-endian doubles, then all texts, each ending in a zero. A shape is the kind, the length (-1 for a scalar),
/// the number of levels and whether there are names. A node's levels, names and items follow it in that order.
/// </summary>
internal sealed class Wire
{
    private const int HeaderBytes = 3 * sizeof(int), Deepest = 64;

    private readonly List<int> _shapes = [];
    private readonly List<double> _numbers = [];
    private readonly List<string> _texts = [];
    private int _nextShape, _nextNumber, _nextText;

    public static InvalidDataException Malformed() => new("its answer is malformed");

    public static void Write(ScriptValue value, BinaryWriter output)
    {
        var wire = new Wire();
        wire.Add(value);
        var text = Encoding.UTF8.GetBytes(string.Concat(wire._texts.Select(each => each.Replace('\0', '\uFFFD') + '\0')));
        output.Write(MemoryMarshal.AsBytes([wire._shapes.Count, wire._numbers.Count, text.Length]));
        output.Write(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(wire._shapes)));
        output.Write(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(wire._numbers)));
        output.Write(text);
    }

    public static ScriptValue Read(byte[] bytes)
    {
        if (bytes.Length < HeaderBytes
            || MemoryMarshal.Cast<byte, uint>(bytes.AsSpan(..HeaderBytes)) is not [var shapes, var numbers, var text]
            || HeaderBytes + (4L * shapes) + (8L * numbers) + text != bytes.Length)
        {
            throw Malformed();
        }

        var wire = new Wire();
        wire._shapes.AddRange(MemoryMarshal.Cast<byte, int>(bytes.AsSpan(HeaderBytes, 4 * (int)shapes)));
        wire._numbers.AddRange(MemoryMarshal.Cast<byte, double>(bytes.AsSpan(HeaderBytes + (4 * (int)shapes), 8 * (int)numbers)));
        wire._texts.AddRange(Encoding.UTF8.GetString(bytes.AsSpan(^(int)text)).Split('\0'));
        return wire.Take(0);
    }

    private static T[] Next<T>(List<T> all, ref int position, int count) => (uint)count <= all.Count - position
        ? CollectionsMarshal.AsSpan(all).Slice((position += count) - count, count).ToArray()
        : throw Malformed();

    private void Add(ScriptValue value)
    {
        _shapes.AddRange((int)value.Kind, value.IsScalar ? -1 : value.Count, value.Levels.Count, value.Names is null ? 0 : 1);
        _numbers.AddRange(value.Numbers);
        _texts.AddRange(value.Levels);
        _texts.AddRange(value.Names ?? []);
        foreach (var item in value.Items)
        {
            Add(item);
        }
    }

    private ScriptValue Take(int depth)
    {
        var shape = Next(
            _shapes, ref _nextShape, depth < Deepest ? 4 : throw new InvalidDataException("its answer is nested too deeply"));
        var kind = (ValueKind)shape[0];
        var count = shape[1] == -1 ? 1 : shape[1];
        var isList = kind is ValueKind.List or ValueKind.Frame;
        return new ScriptValue(kind, Next(_numbers, ref _nextNumber, isList ? 0 : count))
        {
            IsScalar = shape[1] == -1,
            Levels = Next(_texts, ref _nextText, shape[2]),
            Names = shape[3] == 0 ? null : Next(_texts, ref _nextText, count),
            Items = isList ? [.. Enumerable.Range(0, Math.Clamp(count, 0, _shapes.Count)).Select(_ => Take(depth + 1))] : [],
        };
    }
}
