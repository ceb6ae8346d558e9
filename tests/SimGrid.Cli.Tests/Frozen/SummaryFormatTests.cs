namespace SimGrid.Cli.Tests.Frozen;

public class SummaryFormatTests : FrozenWorkspace
{
    [Theory]
    [InlineData("format-1", "csv", "29fdcdbe3b3e7dda")]
    [InlineData("format-1", "json", "c4a162984ad4cc8a")]
    [InlineData("format-1-scripts", "csv", "22c74ce981809cb3")]
    [InlineData("format-1-scripts", "json", "222512988afe4ae4")]
    public async Task A_summary_has_every_row_that_the_released_version_gave(string fixture, string format, string hash)
    {
        CopyToOut(fixture);
        var summary = await SimGrid("summarize", Out, "--format", format);
        var released = summary.Expect(0).Out.Split('\n').Where(row => !row.Contains("missing", StringComparison.Ordinal));

        // The last row of JSON has no comma.
        Assert.Equal(hash, Hash(string.Join('\n', released).Replace("},\n]", "}\n]", StringComparison.Ordinal)));
    }
}
