using System.Runtime.InteropServices;
using System.Text;
using SimGrid.Core;

namespace SimGrid.Scripts.Values;

/// <summary>Writes a value for R's <c>unserialize</c>, which is ten times as fast as taking a message apart in R.</summary>
internal sealed class RWriter(BinaryWriter output)
{
    private const int OldestR = 0x020300;
    private const int DefaultKinds = 10403;
    private const int TwisterWords = 624;

    public static void Write(ScriptValue value, BinaryWriter output)
    {
        output.Write("B\n"u8);
        output.Write(MemoryMarshal.AsBytes([2, OldestR, OldestR]));
        new RWriter(output).Put(value);
    }

    private static int TypeOf(ScriptValue value) => value.Kind switch
    {
        ValueKind.Real => RType.Real,
        ValueKind.Whole or ValueKind.Factor => RType.Whole,
        ValueKind.Flag => RType.Logical,
        ValueKind.Text => RType.Texts,
        ValueKind.List or ValueKind.Frame or ValueKind.Seeds => RType.List,
        ValueKind.Bytes => RType.Raw,
        _ => RType.Null,
    };

    private static string[] ClassesOf(ScriptValue value) => value switch
    {
        { Kind: ValueKind.Frame } => ["data.frame"],
        { Kind: ValueKind.Factor, Class: ColumnClass.Ordered } => ["ordered", "factor"],
        { Kind: ValueKind.Factor } => ["factor"],
        { Class: ColumnClass.Date } => ["Date"],
        { Class: ColumnClass.Instant } => ["POSIXct", "POSIXt"],
        _ => [],
    };

    private void Put(ScriptValue value)
    {
        var type = TypeOf(value);
        if (type == RType.Null)
        {
            output.Write(type);
            return;
        }

        var classes = ClassesOf(value);
        var isObject = classes.Length > 0;
        var hasAttributes = isObject || value.Names is not null || value.Shape?.Length > 1;
        output.Write(type | (isObject ? RType.IsObject : 0) | (hasAttributes ? RType.HasAttributes : 0));
        PutContent(value, type);
        if (hasAttributes)
        {
            PutAttributes(value, classes);
        }
    }

    private void PutContent(ScriptValue value, int type)
    {
        output.Write(value.Count + value.Bytes.Length + value.Keys.Length);
        switch (type)
        {
            case RType.Raw:
                output.Write(value.Bytes.Span);
                break;
            case RType.List when value.Kind == ValueKind.Seeds:
                PutSeeds(value.Keys);
                break;
            case RType.Real when value.Class != ColumnClass.Plain:
                Array.ForEach(value.Numbers, time => output.Write(double.IsNaN(time) ? RType.MissingReal : time));
                break;
            case RType.Real:
                output.Write(MemoryMarshal.AsBytes(value.Numbers.AsSpan()));
                break;
            case RType.Texts:
                Array.ForEach(value.Numbers, code => Chars(double.IsNaN(code) ? null : value.Levels[(int)code]));
                break;
            case RType.List:
                foreach (var item in value.Items)
                {
                    Put(item);
                }

                break;
            default:
                PutWholes(value.Numbers, first: value.Kind == ValueKind.Factor ? 1 : 0);
                break;
        }
    }

    // Each is a whole .Random.seed: the default kinds, the twister's position, and its state.
    private void PutSeeds(UInt128[] keys)
    {
        ReadOnlySpan<int> head = [RType.Whole, 2 + TwisterWords, DefaultKinds, TwisterWords];
        Span<int> vector = stackalloc int[head.Length + TwisterWords];
        head.CopyTo(vector);
        foreach (var key in keys)
        {
            SeedWords.Fill(vector[head.Length..], key);
            output.Write(MemoryMarshal.AsBytes(vector));
        }
    }

    private void PutWholes(double[] numbers, int first)
    {
        var wholes = new int[numbers.Length];
        for (var i = 0; i < wholes.Length; i++)
        {
            wholes[i] = double.IsNaN(numbers[i]) ? RType.Missing : (int)numbers[i] + first;
        }

        output.Write(MemoryMarshal.AsBytes(wholes.AsSpan()));
    }

    private void PutAttributes(ScriptValue value, string[] classes)
    {
        if (value.Names is { } names)
        {
            Attribute("names", names);
        }

        if (value.Shape is { Length: > 1 } shape)
        {
            Attribute("dim", shape);
        }

        if (value.Kind == ValueKind.Factor)
        {
            Attribute("levels", value.Levels);
        }

        if (classes.Length > 0)
        {
            Attribute("class", classes);
        }

        if (value.Class == ColumnClass.Instant)
        {
            Attribute("tzone", ["UTC"]);
        }

        if (value.Kind == ValueKind.Frame)
        {
            PutRowNames(value);
        }

        output.Write(RType.Null);
    }

    private void PutRowNames(ScriptValue frame)
    {
        if (frame.RowNames is { } names)
        {
            Attribute("row.names", names);
            return;
        }

        // R's short form of rows that are only numbered.
        var rows = frame.Items.Count == 0 ? 0 : frame.Items[0].Count;
        Attribute("row.names", [RType.Missing, -rows]);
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

    private void Attribute(string name, int[] wholes)
    {
        Tag(name);
        output.Write(MemoryMarshal.AsBytes([RType.Whole, wholes.Length]));
        output.Write(MemoryMarshal.AsBytes(wholes.AsSpan()));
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
