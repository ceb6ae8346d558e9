using System.Text;
using SimGrid.Inputs.Messages;
using SimGrid.Inputs.Text;

namespace SimGrid.Inputs.Tests;

public class TextFileTests
{
    private static readonly string[] Names =
    [
        "é", "Müller\nGröße", "Zürich\nGenève\nNeuchâtel", "São Paulo\nGoiânia", "Łódź\nGdańsk", "Москва\nКазань", "東京\n大阪",
        "β-λ", "€", "1\u00A0234", "\uFFFD",
    ];

    private readonly List<Problem> _warnings = [];

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    [InlineData("windows-1252")]
    [InlineData("windows-1250")]
    [InlineData("windows-1251")]
    [InlineData("macintosh")]
    [InlineData("cp850")]
    [InlineData("shift_jis")]
    public void No_text_is_misread_in_silence_and_naming_the_encoding_mends_it(string name)
    {
        var encoding = TextFile.Named(name)!;
        var rows = string.Concat(Enumerable.Repeat("plain,1\n", 300));
        var texts = Names.Where(text => name == "utf-8" || !text.Contains('\uFFFD', StringComparison.Ordinal))
            .SelectMany(text => new[] { $"id\n{text}", $"id\n{rows}{text}" })
            .Where(text => encoding.GetString(encoding.GetBytes(text)) == text)
            .ToList();
        Assert.NotEmpty(texts);
        foreach (var text in texts)
        {
            var bytes = encoding.GetBytes(text);
            Assert.Equal(text, Decode(bytes, encoding));
            Assert.Empty(_warnings);

            string? read = null;
            var message = Record.Exception(() => read = Decode(bytes))?.Message ?? _warnings.SingleOrDefault()?.Message;
            if (name == "utf-8")
            {
                Assert.Equal((text, null), (read, message));
            }
            else
            {
                Assert.Contains("'encoding: ", message, StringComparison.Ordinal);
            }
        }
    }

    [Theory]
    [InlineData("Müller\nGröße")]
    [InlineData("Zürich\nGenève\nNeuchâtel")]
    [InlineData("São Paulo\nGoiânia")]
    [InlineData("5 €")]
    [InlineData("1\u00A0234")]
    public void Western_text_from_windows_is_read_with_a_warning(string names)
    {
        Assert.Equal($"id\n{names}", Decode(TextFile.Named("cp1252")!.GetBytes($"id\n{names}")));
        Assert.Equal(2, Assert.Single(_warnings).Place.Line);
    }

    [Theory]
    [InlineData("Bühlmann\nb\n", "s", "t:3: this line is not UTF-8, although other text in the file is")]
    [InlineData("a\n", "s\nBühlmann", "t:2: this line is not UTF-8, although other text in the file is")]
    [InlineData("\uFEFFa\n", "s", "t:2: this line is not utf-8")]
    public void A_mixture_is_refused_at_its_line(string before, string after, string message) => Assert.StartsWith(
        message,
        Assert.Throws<InputException>(() => Decode([.. Encoding.UTF8.GetBytes(before), 0xE9, .. Encoding.UTF8.GetBytes(after)]))
            .Message,
        StringComparison.Ordinal);

    [Theory]
    [InlineData("utf-8")]
    [InlineData("ascii")]
    [InlineData("shift_jis")]
    public void Bytes_that_the_named_encoding_lacks_are_refused(string name) => Assert.Equal(
        2, Assert.Throws<InputException>(() => Decode([.. "a\n"u8, 0xE9], TextFile.Named(name))).Problems[0].Place.Line);

    [Fact]
    public void A_byte_order_mark_outranks_the_named_encoding() =>
        Assert.Equal("é", Decode([.. Encoding.UTF8.Preamble, .. "é"u8], TextFile.Named("cp1250")));

    private string Decode(byte[] bytes, Encoding? named = null)
    {
        _warnings.Clear();
        return Encoding.UTF8.GetString(TextFile.ToUtf8(bytes, "t", _warnings.Add, named, TextFile.EncodingKey).Span);
    }
}
