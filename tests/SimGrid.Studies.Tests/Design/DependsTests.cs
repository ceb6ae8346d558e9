namespace SimGrid.Studies.Tests.Design;

[Trait("Tier", "Slow")]
public class DependsTests : ScriptWorkspace
{
    private const string Plain = "fit <- function(data, params) list(size = nrow(data))";

    [Fact]
    public async Task A_folder_is_copied_whole_and_a_file_added_to_it_outdates_the_fits()
    {
        Put("lib/deep/twice.R", "twice <- function(x) 2 * x");
        var study = Study("R", "source('lib/deep/twice.R')\nfit <- function(data, params) list(v = twice(21))", "depends: lib/");
        (await Run(study)).Expect(0);
        Assert.Equal("42", (await Estimates())["v"]);

        Put("lib/deep/twice.R~", "an editor's copy");
        (await Plan(study)).Expect(0, "1 done");
        Put("lib/more.R", "");
        (await Plan(study)).Expect(0, "1 outdated", "the content of lib/more.R changed\n");

        Directory.Delete(At("lib"), recursive: true);
        (await SimGrid("replay", Out, "--method", "m", "--replication", "1")).Expect(0, "42");
    }

    [Theory]
    [InlineData("lib", "lib/a.R lib/b.txt lib/sub/c.R")]
    [InlineData("./lib/*.R", "lib/a.R")]
    [InlineData("lib/**/*.R", "lib/a.R lib/sub/c.R")]
    [InlineData("l?b/s*", "lib/sub/c.R")]
    [InlineData("lib/?.???", "lib/b.txt")]
    [InlineData("lib/**", "lib/a.R lib/b.txt lib/sub/c.R")]
    [InlineData("**/sub", "lib/sub/c.R")]
    [InlineData("*/.hidden", "lib/.hidden")]
    [InlineData("results/old/inputs", "results/old/inputs/x.R")]
    [InlineData(".", "lib/a.R lib/b.txt lib/sub/c.R")]
    [InlineData("lib/.hidden", "lib/.hidden")]
    public void A_pattern_stands_for_its_files_without_leftovers_or_results(string pattern, string expected)
    {
        string[] files =
        [
            "lib/a.R", "lib/b.txt", "lib/sub/c.R", "lib/.hidden", "lib/.git/HEAD", "lib/__pycache__/a.pyc", "lib/#a.R#",
            ".Renviron", "results/old/ledger.sqlite", "results/old/inputs/x.R", "env/pyvenv.cfg", "env/lib/x.py",
        ];
        Array.ForEach(files, file => Put(file, ""));
        using var plan = Load(Study("R", Plain, $"depends: '{pattern}'"));
        Assert.Equal(expected.Split(' '), plan.Inputs.Select(file => file.Name).Where(name => name != "m.R"));
    }

    [Fact]
    public void A_folder_at_the_top_gives_the_key_of_its_files_listed_under_the_script()
    {
        Put("lib/a.R", "a <- 1");
        Put("lib/b.R", "b <- 2");
        using var listed = Load(Study("R", Plain, "depends: [lib/b.R, lib/a.R]"));
        using var shared = Load(Study("R", Plain, "depends: lib/a.R") + "depends: [lib]");
        Assert.Equal(listed.Layout.Methods[0].Key, shared.Layout.Methods[0].Key);
    }

    [Theory]
    [InlineData("lib/*.py", "study.yaml:5: 'lib/*.py' matches no file")]
    [InlineData("none/*.R", "study.yaml:5: 'none/*.R' matches no file")]
    [InlineData("empty", "study.yaml:5: 'empty' is a folder with no file in it")]
    [InlineData("*.R", "write the pattern in quotes, as '*.R'")]
    [InlineData("lib", "'lib' has more than the limit of 2,000 files")]
    [InlineData("loop", "'loop/back' links to a folder that holds it")]
    public void A_pattern_that_cannot_be_meant_is_refused(string pattern, string message)
    {
        Directory.CreateDirectory(At("empty"));
        Directory.CreateDirectory(At("loop"));
        Directory.CreateSymbolicLink(At("loop/back"), At("loop"));
        for (var file = 0; file <= 2000; file++)
        {
            Put($"lib/{file}.R", "");
        }

        Assert.Contains(message, Refusal(Study("R", Plain, $"depends: [{pattern}]")), StringComparison.Ordinal);
    }

    private void Put(string name, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(At(name))!);
        Write(name, text);
    }
}
