using System.Globalization;
using System.IO.Compression;
using System.Text;
using ClosedXML.Excel;
using SimGrid.Inputs.Messages;
using SimGrid.Inputs.Tables;
using SimGrid.Numerics.Random;

namespace SimGrid.Inputs.Tests;

public class TableFileTests : Workspace
{
    private static readonly string[] Names = ["id", "sale price"];

    private readonly List<Problem> _warnings = [];

    [Theory]
    [InlineData("id,sale price\n007,1234.5\né,-2\n")]
    [InlineData("ID ; Sale_Price\r\n007 ; 1.234,5\r\né;\u22122\r\n;\r\n")]
    [InlineData("Sales, 2020\t\t\n\nid\tsale.price\t\n007\t1 234,5\t\né\t-2,0\t")]
    [InlineData("sep=|\r\"id\"|\"sale price\"\r\"007\"|\"1,234.50\"\r\ré|-2e0")]
    [InlineData("\"\",\"id\",\"sale price\"\n\"1\",\"007\",1234.5\n\"2\",\"é\",-2")]
    [InlineData("\"id\" \"sale price\"\n\"1\" \"007\"  1234.5\n\"2\" \"é\" -2")]
    [InlineData("# made by hand\nnote,id,sale price\n\"a;\"\"b\"\"\nc\", \"007\" ,\"1234,5\"\n5\" nails;,é\u00A0,-2,\n")]
    [InlineData("id,sale\u00A0price\n\uFF1007,1\u202F234.5\ne\u0301,-2")]
    [InlineData("id,sale price\n=\"007\",1234.5,\né,-2,")]
    public void A_table_reads_the_same_however_it_was_saved(string text)
    {
        Encoding[] encodings =
        [
            new UTF8Encoding(false), Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode, Encoding.UTF32,
            new UTF32Encoding(bigEndian: true, byteOrderMark: true),
        ];
        Assert.All(encodings, encoding => AssertSales(Read([.. encoding.GetPreamble(), .. encoding.GetBytes(text)])));
        AssertSales(Read(Packed(Encoding.UTF8.GetBytes(text))));
        Assert.Empty(_warnings);
    }

    [Fact]
    public void A_code_page_is_assumed_aloud_or_named()
    {
        AssertSales(Read(Encoding.Latin1.GetBytes("id,sale price\n007,1234.5\né,-2")));
        Assert.Equal(3, Assert.Single(_warnings).Place.Line);
        File.WriteAllBytes(At("d.csv"), [.. "id,y\n"u8, 0xE8, .. ",1"u8]);
        var plan = Load(
            "{ name: a, data: { file: d.csv, region: id, response: y, encoding: cp1250 }, methods: { p: { model: probe } } }");
        Assert.Equal(("č", 0), (plan.Sample(0, 1).Data.Regions[0], plan.Warnings.Count));
    }

    [Theory]
    [InlineData("id;sale price\na;1,234\nb;2", "t:2: '1,234' in column 'sale price' can be a decimal or a number of thousands")]
    [InlineData("id;sale price\na;1.234\nb;2", "t:2: '1.234' in column 'sale price' can be")]
    [InlineData(
        "id;sale price\na;1,5\nb;2.5", "t:3: column 'sale price' must hold numbers, not '2.5'; its decimal mark is a comma")]
    [InlineData("id,sale price\n1,2,5\n2,3,5", "t:2: this row has 3 cells")]
    [InlineData("id,sale price\na,5%", "must hold numbers, not '5%'")]
    [InlineData("\n \n", "the file is empty")]
    public void What_could_be_misread_is_refused(string text, string message) => Assert.Contains(
        message, Assert.Throws<InputException>(() => Prices(Read(Encoding.UTF8.GetBytes(text)))).Message,
        StringComparison.Ordinal);

    [Theory]
    [InlineData("id;sale price;z\na;1,234;0,5", null, 1.234)]
    [InlineData("id;sale price;z\na;1.234;0,5", null, 1234)]
    [InlineData("id,sale price,z\na,\"1,234\",0.5", null, 1234)]
    [InlineData("id,sale price\na,1.234", null, 1.234)]
    [InlineData("id;sale price\na;1,234", DecimalMark.Comma, 1.234)]
    [InlineData("id;sale price\na;1,234", DecimalMark.Point, 1234)]
    public void A_doubtful_mark_is_settled_by_the_rest_of_the_file_or_by_the_study(
        string text, DecimalMark? mark, double value) =>
        Assert.Equal(
            [value], Prices(TableFile.Read(Encoding.UTF8.GetBytes(text), "t", new(Names, _warnings.Add) { DecimalMark = mark })));

    [Fact]
    public void Excel_and_parquet_files_from_other_writers_are_read()
    {
        AssertSales(Read(Excel("Data")));
        Assert.Contains("name one with 'sheet'", Assert.Throws<InputException>(() => Read(Excel("2020", "2021"))).Message,
            StringComparison.Ordinal);
        AssertSales(TableFile.Read(Excel("2020", "2021"), "t", new(Names, _warnings.Add) { Sheet = "2021" }));

        var table = Read(Parquet());
        AssertSales(table);
        Assert.Equal([[1, double.NaN], [1, 0], [0.25, 0.5], [0.1f, 2]],
            new[] { "n", "b", "d", "f" }.Select(name => table.Numbers(table.Find(name))));
        Assert.Equal("2020-01-02", table.Text(0, table.Find("day")));
    }

    [Fact]
    public void Random_tables_in_random_dialects_read_back_exactly()
    {
        const string letters = "ab ,;\t|\"\né0";
        var random = new RandomStream(21);
        for (var trial = 0; trial < 500; trial++)
        {
            var separator = ",;\t|"[random.Index(4)];
            var comma = random.Index(2) == 0;
            var rows = Enumerable.Range(0, 1 + random.Index(6)).Select(_ => (
                Id: $"x{string.Concat(Enumerable.Range(0, random.Index(5)).Select(_ => letters[random.Index(letters.Length)]))}x",
                Price: random.Normal() * Math.Pow(10, random.Index(30) - 20))).ToList();
            var lines = rows.Select(row => Quoted(row.Id) + separator
                + Quoted(row.Price.ToString("R", CultureInfo.InvariantCulture).Replace('.', comma ? ',' : '.')));
            var table = Read(Encoding.UTF8.GetBytes(
                string.Join(random.Index(2) == 0 ? "\n" : "\r\n\r\n", lines.Prepend($"id{separator}sale price"))));
            Assert.Equal(rows, table.Texts(0).Zip(Prices(table)));

            string Quoted(string cell) =>
                cell.AsSpan().ContainsAny(separator, '"', '\n') || random.Index(4) == 0
                    ? $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : cell;
        }
    }

    [Fact]
    public void A_damaged_binary_file_is_read_or_refused_but_never_crashes()
    {
        var random = new RandomStream(22);
        foreach (var whole in new[] { Excel("Data"), Parquet(), Packed([.. "id,sale price\n007,1234.5\n"u8]) })
        {
            for (var trial = 0; trial < 150; trial++)
            {
                var bytes = trial % 3 == 0 ? whole[..(4 + random.Index(whole.Length - 4))] : [.. whole];
                bytes[random.Index(bytes.Length)] ^= (byte)(1 << random.Index(8));
                var error = Record.Exception(() => Prices(Read(bytes)));
                Assert.True(error is null or InputException, $"{error}");
            }
        }
    }

    [Fact]
    public void A_table_past_the_limits_is_refused() => Assert.Contains(
        "larger than the limits",
        Assert.Throws<InputException>(() => Read(Encoding.UTF8.GetBytes("id,sale price\n" + new string(',', 30_000)))).Message,
        StringComparison.Ordinal);

    private static double[] Prices(UserTable table) => table.Numbers(table.Column(Names[1], default));

    private static void AssertSales(UserTable table) =>
        Assert.Equal([("007", 1234.5), ("é", -2)], table.Texts(table.Column("id", default)).Zip(Prices(table)));

    private static byte[] Packed(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var stream = new GZipStream(packed, CompressionMode.Compress))
        {
            stream.Write(bytes);
        }

        return packed.ToArray();
    }

    private static byte[] Excel(params string[] sheets)
    {
        using var book = new XLWorkbook();
        book.AddWorksheet("Notes").Cell(1, 1).Value = "Read me";
        foreach (var sheet in sheets.Select(name => book.AddWorksheet(name)))
        {
            sheet.Cell(1, 1).Value = "Sales";
            sheet.Cell(3, 2).InsertData(new object[][] { ["Id", "Sale price"], ["007", 1234.5], ["é", -2] });
        }

        using var bytes = new MemoryStream();
        book.SaveAs(bytes);
        return bytes.ToArray();
    }

    private byte[] Parquet()
    {
        DuckDb.Query(Root, "", $"""
            COPY (SELECT * FROM (VALUES
                ('007', 1234.5::DOUBLE, 1::BIGINT, true, 0.25::DECIMAL(9, 2), 0.1::FLOAT, DATE '2020-01-02', [1]),
                ('é', -2, NULL, false, 0.5, 2, NULL, [2])) AS t (id, "sale price", n, b, d, f, day, nested))
            TO '{At("t.parquet")}'
            """);
        return File.ReadAllBytes(At("t.parquet"));
    }

    private UserTable Read(byte[] bytes) => TableFile.Read(bytes, "t", new TableOptions(Names, _warnings.Add));
}
