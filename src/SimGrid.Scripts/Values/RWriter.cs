using System.Runtime.InteropServices;
using System.Text;

namespace SimGrid.Scripts.Values;

/// <summary>The type codes and flags of R's serialisation, format version 2 ("R Internals", section 1.8).</summary>
internal static class RType
{
    public const int Symbol = 1, Pair = 2, Chars = 9, Logical = 10, Whole = 13, Real = 14, Texts = 16, List = 19;
    public const int Null = 254, Reference = 255;
    public const int IsObject = 1 << 8, HasAttributes = 1 << 9, HasTag = 1 << 10, Latin1 = 1 << 14, Utf8 = 1 << 15;
    public const int Missing = int.MinValue;
}

/// <summary>Writes a value for R's <c>unserialize</c>, which is ten times as fast as taking a message apart in R.</summary>
internal sealed class RWriter(BinaryWriter output)
{
    private const int OldestR = 0x020300;

    public static void Write(ScriptValue value, BinaryWriter output)
    {
        output.Write("B\n"u8);
        output.Write(MemoryMarshal.AsBytes([2, OldestR, OldestR]));
        new RWriter(output).Put(value);
    }

    private void Put(ScriptValue value)
    {
        var isObject = value.Kind is ValueKind.Factor or ValueKind.Frame;
        var type = value.Kind switch
        {
            ValueKind.Real => RType.Real,
            ValueKind.Whole or ValueKind.Factor => RType.Whole,
            ValueKind.Flag => RType.Logical,
            ValueKind.Text => RType.Texts,
            _ => value.IsList ? RType.List : RType.Null,
        };
        output.Write(type | (isObject ? RType.IsObject : 0) | (isObject || value.Names is not null ? RType.HasAttributes : 0));
        if (type == RType.Null)
        {
            return;
        }

        output.Write(value.Count);
        PutContent(value, type);
        if (value.Names is { } names)
        {
            Attribute("names", names);
        }

        if (value.Kind == ValueKind.Factor)
        {
            Attribute("levels", value.Levels);
            Attribute("class", ["factor"]);
        }
        else if (value.Kind == ValueKind.Frame)
        {
            Attribute("class", ["data.frame"]);
            Tag("row.names");
            output.Write(MemoryMarshal.AsBytes([RType.Whole, 2, RType.Missing, -value.Items[0].Count]));
        }

        if (isObject || value.Names is not null)
        {
            output.Write(RType.Null);
        }
    }

    private void PutContent(ScriptValue value, int type)
    {
        if (type == RType.Real)
        {
            output.Write(MemoryMarshal.AsBytes(value.Numbers.AsSpan()));
        }
        else if (type == RType.Texts)
        {
            Array.ForEach(value.Numbers, code => Chars(double.IsNaN(code) ? null : value.Levels[(int)code]));
        }
        else
        {
            var wholes = new int[value.Numbers.Length];
            var first = value.Kind == ValueKind.Factor ? 1 : 0;
            for (var i = 0; i < wholes.Length; i++)
            {
                wholes[i] = double.IsNaN(value.Numbers[i]) ? RType.Missing : (int)value.Numbers[i] + first;
            }

            output.Write(MemoryMarshal.AsBytes(wholes.AsSpan()));
        }

        foreach (var item in value.Items)
        {
            Put(item);
        }
    }

    private void Attribute(string name, IReadOnlyList<string> texts)
    {
        Tag(name);
        output.Write(MemoryMarshal.AsBytes([RType.Texts, texts.Count]));
        foreach (var text in texts)
        {
            Chars(text);
        }
    }

    private void Tag(string name)
    {
        output.Write(MemoryMarshal.AsBytes([RType.Pair | RType.HasTag, RType.Symbol]));
        Chars(name);
    }

    private void Chars(string? text)
    {
        var bytes = Encoding.UTF8.GetBytes(text?.Replace('\0', '\uFFFD') ?? "");
        output.Write(MemoryMarshal.AsBytes([RType.Chars | RType.Utf8, text is null ? -1 : bytes.Length]));
        output.Write(bytes);
    }
}
