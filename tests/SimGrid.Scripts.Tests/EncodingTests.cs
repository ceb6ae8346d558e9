using SimGrid.Inputs.Text;

namespace SimGrid.Scripts.Tests;

[Trait("Tier", "Slow")]
public class EncodingTests : ScriptWorkspace
{
    // Read only as far as its first accent, it would still define fit, and give 1.
    private const string Accented = """
        shrinkage <- 1
        fit <- function(data, params) list(a = shrinkage, letters = nchar(word))
        word <- "x"
        # Größe
        shrinkage <- 0.5
        word <- "Müller"
        """;

    [Theory]
    [InlineData("windows-1252", "m.R:4: this is not UTF-8")]
    [InlineData("utf-16", "")]
    public async Task An_R_script_in_another_encoding_is_read_to_its_end(string name, string warning)
    {
        var study = Study("R", "");
        var encoding = TextFile.Named(name)!;
        File.WriteAllBytes(At("m.R"), [.. encoding.GetPreamble(), .. encoding.GetBytes(Accented)]);
        (await Run(study)).Expect(0, warning);
        var estimates = await Estimates();
        Assert.Equal(("0.5", "6"), (estimates["a"], estimates["letters"]));
    }
}
