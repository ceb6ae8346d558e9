using SimGrid.Cli.Slurm;
using SimGrid.Numerics.Random;

namespace SimGrid.Cli.Tests.Commands;

public class SlurmRuleTests
{
    [Theory]
    [InlineData("  -c  2\t--mem=1G ", "-c", "2", "--mem=1G")]
    [InlineData("""--comment="a 'b' \"c\" \d" ''""", """--comment=a 'b' "c" \d""", "")]
    [InlineData(@"--chdir=a\ b '$HOME;`x`\'", "--chdir=a b", @"$HOME;`x`\")]
    public void Options_are_split_as_a_shell_would_and_nothing_is_expanded(string text, params string[] words) =>
        Assert.Equal(words, ShellWords.Split(text));

    [Fact]
    public async Task A_quoted_word_comes_back_from_a_shell_as_it_was()
    {
        const string Letters = "a '\"\\$`;*%()é\n";
        var random = new RandomStream(1);
        var words = Enumerable.Range(0, 200)
            .Select(_ => string.Concat(Enumerable.Range(0, random.Index(6)).Select(_ => Letters[random.Index(Letters.Length)])))
            .ToList();
        var line = string.Join(' ', words.Select(ShellWords.Quote));
        Assert.Equal(words, ShellWords.Split(line));
        Assert.Equal(words, (await Child.Succeed(Tools.Require("sh"), "-c", $"printf '%s|' {line}")).Split('|')[..^1]);
    }

    [Fact]
    public void Jobs_that_fail_or_store_nothing_are_not_submitted_for_ever()
    {
        var record = new JobHistory(wanted: 2);
        Repeat(2, record.AddFailure);
        Assert.Null(record.ReasonToStop);
        record.AddFailure();
        Assert.Contains("3 jobs in a row have failed", record.ReasonToStop, StringComparison.Ordinal);

        record.AddEnd(sawProgress: true);
        Repeat(5, () => record.AddEnd(sawProgress: false));
        Assert.Null(record.ReasonToStop);
        record.AddEnd(sawProgress: false);
        Assert.Contains("raise --time", record.ReasonToStop, StringComparison.Ordinal);

        static void Repeat(int times, Action action) => Enumerable.Range(0, times).ToList().ForEach(_ => action());
    }
}
