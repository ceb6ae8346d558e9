using System.Text;

namespace SimGrid.Scripts.Tests;

/// <summary>What a call reads beside the study's own files counts as if it were under <c>depends</c>.</summary>
[Trait("Tier", "Slow")]
public class OutsideReadTests : OwnCode
{
    [Theory]
    [InlineData("R", """
        fit <- function(data, params) list(v = switch(params$reads,
          file = as.numeric(readLines("ROOT/number")), folder = length(list.files("ROOT/shelf")),
          variable = nchar(Sys.getenv("MY_WORD")), nothing = file.exists("ROOT/number") + 0))
        """)]
    [InlineData("py", """
        import os, pathlib
        def fit(data, params):
            return {"v": {"file": lambda: float(pathlib.Path("ROOT/number").read_text()),
                          "folder": lambda: len(os.listdir("ROOT/shelf")), "variable": lambda: len(os.environ["MY_WORD"]),
                          "nothing": lambda: int(os.path.exists("ROOT/number"))}[params["reads"]]()}
        """)]
    public async Task A_changed_file_listing_or_variable_outdates_the_fits_that_read_it(string language, string script)
    {
        string[] kinds = ["file", "folder", "variable", "nothing"];
        var code = script.Replace("ROOT", Root.Replace('\\', '/'), StringComparison.Ordinal);
        var methods = kinds.Select(kind => $"{kind}: {{ script: {Script(language, code, kind)}, reads: {kind} }}");
        var study = $"name: study\nreplications: 2\ndata: {{ generator: linear }}\nmethods: {{ {string.Join(", ", methods)} }}";
        Directory.CreateDirectory(At("shelf"));
        Write("number", "7\n");
        await AssertRun("open-sesame", [7, 0, 11, 1], "8 new");
        await AssertRun("open-sesame", [7, 0, 11, 1], "8 done, 0 failed, 0 new, 0 outdated");

        Write("number", "8\n");
        await AssertRun("open-sesame", [8, 0, 11, 1], "0 new, 2 outdated", "number changed");
        Write("shelf/book", "");
        await AssertRun("open-sesame!", [8, 1, 12, 1], "0 new, 4 outdated", "shelf changed", "the variable MY_WORD changed");

        var files = Directory.GetFiles(Out, "*", SearchOption.AllDirectories);
        Assert.All(files, file => Assert.DoesNotMatch("sesame", File.ReadAllText(file, Encoding.Latin1)));

        async Task AssertRun(string word, double[] values, params string[] phrases)
        {
            var run = (await RunWith(new() { ["MY_WORD"] = word }, study)).Expect(0, phrases);
            Assert.DoesNotContain("warning", run.Error, StringComparison.Ordinal);
            var estimates = (await Export("estimates")).Rows().Select(row => row.Number("estimate"));
            Assert.Equal(values.SelectMany(value => new[] { value, value }), estimates);
        }
    }

    [Theory]
    [InlineData("R", """
        number <- as.numeric(readLines("ROOT/number")) + nchar(Sys.getenv("MY_WORD"))
        fit <- function(data, params) list(v = number)
        """)]
    [InlineData("py", """
        import os
        number = float(open("ROOT/number").read()) + len(os.getenv("MY_WORD", ""))
        def fit(data, params): return {"v": number}
        """)]
    public async Task So_does_what_a_script_reads_as_it_loads(string language, string script)
    {
        var study = Study(language, script.Replace("ROOT", Root.Replace('\\', '/'), StringComparison.Ordinal));
        foreach (var (number, word) in new[] { (10, "a"), (20, "a"), (20, "ab") })
        {
            Write("number", $"{number}\n");
            (await RunWith(new() { ["MY_WORD"] = word }, study)).Expect(0);
            Assert.Equal([number + word.Length], await Values("v"));
        }
    }
}
