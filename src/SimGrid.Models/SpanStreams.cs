using System.Runtime.InteropServices;

namespace SimGrid.Models;

/// <summary>Arrays of numbers in a checkpoint.</summary>
internal static class SpanStreams
{
    public static void WriteAll<T>(this BinaryWriter writer, ReadOnlySpan<T> values)
        where T : unmanaged
    {
        writer.Write(values.Length);
        writer.Write(MemoryMarshal.AsBytes(values));
    }

    public static T[] ReadAll<T>(this BinaryReader reader)
        where T : unmanaged
    {
        var values = new T[reader.ReadInt32()];
        reader.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
        return values;
    }

    public static void WriteEach(this BinaryWriter writer, params double[][] arrays)
    {
        foreach (var values in arrays)
        {
            writer.WriteAll<double>(values);
        }
    }

    /// <summary>Fills arrays that are as long as those which <see cref="WriteEach"/> was given.</summary>
    public static void ReadEach(this BinaryReader reader, params double[][] arrays)
    {
        foreach (var values in arrays)
        {
            reader.ReadAll<double>().CopyTo(values, 0);
        }
    }
}
