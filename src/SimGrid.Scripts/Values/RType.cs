namespace SimGrid.Scripts.Values;

/// <summary>The type codes and flags of R's serialisation, format version 2 ("R Internals", section 1.8).</summary>
internal static class RType
{
    public const int Symbol = 1;
    public const int Pair = 2;
    public const int Call = 6;
    public const int Special = 7;
    public const int Builtin = 8;
    public const int Chars = 9;
    public const int Logical = 10;
    public const int Whole = 13;
    public const int Real = 14;
    public const int Complex = 15;
    public const int Texts = 16;
    public const int List = 19;
    public const int Expressions = 20;
    public const int Raw = 24;
    public const int S4 = 25;
    public const int BaseEnvironment = 241;
    public const int EmptyEnvironment = 242;
    public const int LeftOut = 247;
    public const int Package = 248;
    public const int Namespace = 249;
    public const int BaseNamespace = 250;
    public const int MissingArgument = 251;
    public const int GlobalEnvironment = 253;
    public const int Null = 254;
    public const int Reference = 255;

    public const int IsObject = 1 << 8;
    public const int HasAttributes = 1 << 9;
    public const int HasTag = 1 << 10;
    public const int Latin1 = 1 << 14;
    public const int Utf8 = 1 << 15;

    /// <summary>NA as an integer or a logical.</summary>
    public const int Missing = int.MinValue;

    /// <summary>NA as a double, which R tells from other NaNs.</summary>
    public static readonly double MissingReal = BitConverter.UInt64BitsToDouble(0x7FF80000000007A2);
}
