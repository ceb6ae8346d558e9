using System.Buffers.Binary;
using System.Globalization;
using System.IO.Hashing;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using SimGrid.Numerics.Random;

namespace SimGrid.Studies.Planning;

/// <summary>A 128-bit hash. It names a piece of work and seeds its random stream.</summary>
[JsonConverter(typeof(KeyConverter))]
public readonly record struct Key(UInt128 Value)
{
    public const int Size = 16;

    public static Key Read(ReadOnlySpan<byte> bytes) => new(BinaryPrimitives.ReadUInt128BigEndian(bytes));

    /// <summary>Reads what <see cref="ToString"/> gives.</summary>
    public static Key Parse(string text) => new(UInt128.Parse(text, NumberStyles.HexNumber, CultureInfo.InvariantCulture));

    /// <summary>Hashes texts by SHA-256, each after its length, so that no two lists run together into the same bytes.</summary>
    public static Key Of(params IEnumerable<string> parts)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        Span<byte> length = stackalloc byte[sizeof(int)];
        foreach (var part in parts)
        {
            var bytes = Encoding.UTF8.GetBytes(part);
            BinaryPrimitives.WriteInt32BigEndian(length, bytes.Length);
            hash.AppendData(length);
            hash.AppendData(bytes);
        }

        return Read(hash.GetHashAndReset());
    }

    /// <summary>
    /// Combines two keys by XXH3-128. This runs several times a fit, where SHA-256 would cost as much as a small fit.
    /// </summary>
    internal Key With(Key other)
    {
        Span<byte> both = stackalloc byte[2 * Size];
        Write(both);
        other.Write(both[Size..]);
        return new Key(XxHash128.HashToUInt128(both));
    }

    public void Write(Span<byte> bytes) => BinaryPrimitives.WriteUInt128BigEndian(bytes, Value);

    public byte[] ToBytes()
    {
        var bytes = new byte[Size];
        Write(bytes);
        return bytes;
    }

    internal RandomStream Stream() => new(Value);

    public override string ToString()
    {
        Span<byte> bytes = stackalloc byte[Size];
        Write(bytes);
        return Convert.ToHexStringLower(bytes);
    }
}

/// <summary>Writes a key as hexadecimal text.</summary>
public sealed class KeyConverter : JsonConverter<Key>
{
    public override Key Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        Key.Parse(reader.GetString()!);

    public override void Write(Utf8JsonWriter writer, Key value, JsonSerializerOptions options) =>
        writer.WriteStringValue(value.ToString());
}
