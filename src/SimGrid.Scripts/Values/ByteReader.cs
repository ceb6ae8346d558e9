using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SimGrid.Scripts.Values;

/// <summary>Reads a message from front to back, and refuses one that claims more than it holds.</summary>
internal struct ByteReader(ReadOnlyMemory<byte> bytes)
{
    private const int Deepest = 64;

    private int _position;

    public static InvalidDataException Malformed() => new("its answer is malformed");

    public static InvalidDataException TooDeep() => new("its answer is nested too deeply");

    public static void CheckDepth(int depth)
    {
        if (depth >= Deepest)
        {
            throw TooDeep();
        }
    }

    public ReadOnlyMemory<byte> Next(int count)
    {
        if (count < 0 || count > bytes.Length - _position)
        {
            throw Malformed();
        }

        _position += count;
        return bytes.Slice(_position - count, count);
    }

    public byte Byte() => Next(1).Span[0];

    public int Whole() => BitConverter.ToInt32(Next(sizeof(int)).Span);

    /// <summary>The number of some things that follow.</summary>
    public int Count(int leastBytesEach)
    {
        var count = Whole();
        return count >= 0 && count <= bytes.Length / leastBytesEach ? count : throw Malformed();
    }

    public ReadOnlySpan<T> Many<T>(int count)
        where T : struct
    {
        var size = (long)count * Unsafe.SizeOf<T>();
        return MemoryMarshal.Cast<byte, T>(Next((int)Math.Min(size, int.MaxValue)).Span);
    }
}
