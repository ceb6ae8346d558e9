using System.Text.RegularExpressions;
using SimGrid.Reports.Tables;

namespace SimGrid.Reports.Tests;

public class WideTableTests : Workspace
{
    // The probe's estimate is the first response: 1 short of the slope on average, with an SD above 2.
    private const string Shifts = """
        name: study
        replications: 400
        data: { generator: linear }
        grid: { n: [10, 20], sigma: [1, 2] }
        methods:
          right: { model: probe, shift: 1 }
          close: { model: probe, shift: 1.001 }
          wrong: { model: probe, shift: 3 }

        """;

    [Fact]
    public async Task The_best_method_is_marked_with_those_that_cannot_be_told_from_it()
    {
        (await Run(Shifts)).Expect(0);
        var lines = (await SimGrid("summarize", Out, "--by", "method", "--metric", "mse,bias,mean", "--format", "markdown"))
            .Expect(0, "Bold: the best").Lines;
        var rows = lines.Where(line => line.Contains("1600", StringComparison.Ordinal));
        Assert.Equal(["right 2", "close 2", "wrong 0"], rows.Select(row => $"{MethodOf(row)} {BoldCells(row)}"));

        static string MethodOf(string row) => row.Split(' ')[1];

        static int BoldCells(string row) => row.Count(c => c == '*') / 4;
    }

    [Fact]
    public async Task Rows_and_columns_are_laid_out_as_asked_and_what_is_left_makes_separate_tables()
    {
        (await Run(Shifts, "--replications", "5")).Expect(0);
        var value =
            (await Summarize("--metric", "mean")).Single(row => row["scenario"] == "n=20,sigma=2" && row["method"] == "wrong");
        var table = (await SimGrid("summarize", Out, "--metric", "mean", "--rows", "n", "--columns", "sigma,method"))
            .Expect(0, "5 fits a cell").Lines;
        Assert.Equal(["slope, mean", "sigma=1 sigma=1 sigma=1 sigma=2 sigma=2 sigma=2", "n right close wrong right close wrong"],
            table[..3].Select(line => Regex.Replace(line, " +", " ").Trim()));
        Assert.EndsWith(WideTable.Format(value.Number("value"), value.Number("mcse")), table[5], StringComparison.Ordinal);
        (await SimGrid("summarize", Out, "--metric", "mean", "--rows", "method", "--columns", "n"))
            .Expect(0, "slope, sigma=1, mean", "slope, sigma=2, mean");
        (await SimGrid("summarize", Out, "--rows", "sigm")).Expect(2, "did you mean 'sigma'?");
        (await SimGrid("summarize", Out, "--rows", "n", "--format", "csv")).Expect(2, "formats table");
        (await SimGrid("summarize", Out, "--reference", "righ")).Expect(2, "did you mean 'right'?");
        (await SimGrid("summarize", Out, "--metric", "bias", "--reference", "right"))
            .Expect(0, "bias difference", "Reference: right.");
    }

    [Fact]
    public async Task Slices_of_a_study_merge_and_count_each_fit_once_while_other_studies_stay_apart()
    {
        (await Run(Shifts, "--replications", "6")).Expect(0);
        (string Folder, string[] Options)[] runs =
        [
            ("a", ["--only", "n=10", "--replications", "6"]), ("b", ["--only", "n=20", "--replications", "6"]),
            ("c", ["--replications", "3"]),
            ("d", ["--replications", "3", "--set", "seed=2", "--set", "name=other"]),
        ];
        foreach (var (folder, options) in runs)
        {
            (await SimGrid(["run", At("study.yaml"), "--out", At(folder), .. options])).Expect(0);
        }

        string[] common = ["--format", "csv", "--reference", "right"];
        Assert.Equal((await SimGrid(["summarize", Out, .. common])).Out,
            (await SimGrid(["summarize", At("a"), At("c"), At("b"), .. common])).Expect(0).Out);
        var apart = (await SimGrid("summarize", Out, At("d"), "--format", "csv")).Expect(0).Rows();
        Assert.Equal([("study", "6"), ("other", "3")], apart.Select(row => (row["study"], row["n"])).Distinct());
    }

    [Fact]
    public async Task Latex_with_awkward_labels_compiles()
    {
        var latex = Tools.Require("pdflatex");
        var study = Shifts
            .Replace("right:", @"'<script> a_b% \input{x} $&#^~ λ≤é --':", StringComparison.Ordinal)
            .Replace("close:", "'[x]*':", StringComparison.Ordinal);
        (await Run(study, "--replications", "30")).Expect(0);
        var byMethod = await Table(rows: "method");
        var bySize = await Table(rows: "n");
        bySize.Expect(0, @"\cmidrule", @"\textbf{", @"$\lambda$");
        var paper = Write("paper.tex", $$"""
            \documentclass{article}\usepackage{booktabs}\begin{document}
            {{byMethod.Out}}
            {{bySize.Out}}\end{document}
            """);
        (await Child.Run(latex, "-halt-on-error", "-interaction=nonstopmode", $"-output-directory={Root}", paper))
            .Expect(0, "Output written");

        Task<Outcome> Table(string rows) =>
            SimGrid("summarize", Out, "--format", "latex", "--metric", "bias,mse", "--rows", rows);
    }
}
