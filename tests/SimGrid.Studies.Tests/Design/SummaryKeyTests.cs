using System.Text;
using SimGrid.Inputs;
using SimGrid.Scripts;
using SimGrid.Scripts.Interpreters;

namespace SimGrid.Studies.Tests.Design;

public class SummaryKeyTests
{
    private const string FitInR = "# Does not summarise.\nfit <- function(data, params) dplyr::summarise(data, m = mean(y))\n";
    private const string FitInPython = "def fit(data, params):\n    \"\"\"We summarise.\"\"\"\n    return {'m': 1}\n";

    [Theory]
    [InlineData("m.R", FitInR, "summarise <- function(results, scenario) {\n  c(a = nchar(\"}\")) # it's }\n}\n")]
    [InlineData("m.R", FitInR, "# Mine.\nsummarize = \\(results, scenario = c())\n  c(a = 1,\n    b = 2)\n")]
    [InlineData("m.R", FitInR, "summarise <- function(results, scenario) {\r\n  summarise(results, a = r\"(\")\")\r\n}\r\n")]
    [InlineData("m.R", FitInR, "summarise <- function(results, scenario) if (TRUE) c(a = 1) +\n  2 else\n  `{`(3)\n")]
    [InlineData("m.py", FitInPython, "def summarise(results, scenario): return \\\n{'a': f'{1}#'}\n")]
    [InlineData("m.py", FitInPython, "def summarise(\n    results, scenario\n):\n    '''A\nb'''\n\n# c\n    return {\n'a': 1}\n")]
    public void A_summarise_at_the_end_or_in_the_middle_is_in_no_key(string name, string fit, string summarise)
    {
        Assert.Equal(Fingerprint(name, fit), Fingerprint(name, $"{fit}\n{summarise}\n"));
        Assert.Equal(Fingerprint(name, $"{fit}\nk = 1\n"), Fingerprint(name, $"{fit}\n{summarise}\nk = 1\n"));
        Assert.NotEqual(Fingerprint(name, $"{fit}{summarise}k = 1\n"), Fingerprint(name, $"{fit}{summarise}k = 2\n"));
    }

    [Theory]
    [InlineData("m.R", "summarise <- function(a, b) c(x = EDIT)\nfit <- function(data, params) summarise(data)\n")]
    [InlineData("m.R", "summarise <- function(a, b) c(x = EDIT)\nfit <- function(data, params) do.call('summarise', data)\n")]
    [InlineData("m.R", "summarise <- function(a, b) c(x = 1); k <- EDIT\n")]
    [InlineData("m.R", "local({\nsummarise <- function(a, b) c(x = EDIT)\n})\n")]
    [InlineData("m.R", "text <- '\nsummarise <- function(a, b) c(x = EDIT)\n'\n")]
    [InlineData("m.R", "summarise <- function(a, b) c(x = EDIT)\nfit <- function(data, f = summarise) f(data)\n")]
    [InlineData("m.R", "summarise <- function(a, b) c(x = EDIT)\nthis is no R\n")]
    [InlineData("m.py", "def summarise(a, b):\n    return EDIT\ndef fit(data): return f'{summarise(data, 1)}'\n")]
    [InlineData("m.py", "k = 1\rj = 2\ndef summarise(a, b): return 1\nk = EDIT\n")]
    [InlineData("m.py", "@register\ndef summarise(a, b):\n    return EDIT\n")]
    [InlineData("m.py", "def summarise(a, b):\n    return EDIT\ndef fit(data, params):\n    return summarise(data, 1)\n")]
    public void Code_that_a_fit_may_depend_on_stays_in_its_key(string name, string code) => Assert.NotEqual(
        Fingerprint(name, code.Replace("EDIT", "1", StringComparison.Ordinal)),
        Fingerprint(name, code.Replace("EDIT", "2", StringComparison.Ordinal)));

    [Fact]
    public void A_helper_keeps_a_summarise_that_its_script_calls()
    {
        var helper = File("h.R", "summarise <- function(a, b) c(x = 1)\n");
        var caller = File("m.R", "fit <- function(data, params) summarise(data)\n");
        Assert.True(Open(caller, helper).HashesWhole(helper));
        Assert.False(Open(File("m.R", FitInR), helper).HashesWhole(helper));
    }

    private static InputFile File(string name, string text) => new(name, Encoding.UTF8.GetBytes(text));

    private static IReadOnlyList<string> Fingerprint(string name, string text) =>
        Open(File(name, text)).Fingerprint;

    private static Script Open(InputFile source, params InputFile[] depends)
    {
        Tools.Require(Language.Of(source.Name)!.Programs[0]);
        using var scripts = new ScriptSet(home: null);
        return scripts.Open(Language.Of(source.Name)!, source, depends, default);
    }
}
