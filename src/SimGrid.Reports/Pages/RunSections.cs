using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json;
using SimGrid.Inputs.Messages;
using SimGrid.Reports.Figures;
using SimGrid.Reports.Summaries;
using SimGrid.Reports.Tables;
using SimGrid.Storage.Folders;
using SimGrid.Storage.Results;
using SimGrid.Studies.Measuring;
using SimGrid.Studies.Planning;

namespace SimGrid.Reports.Pages;

/// <summary>The sections of a report that say what was run and how it went.</summary>
internal sealed class RunSections(Page page, ReportData report, StudyResults results, Func<FitPlace, string> replay)
{
    private static readonly JsonSerializerOptions Readable =
        new() { WriteIndented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    private StudyLayout Layout => report.Layout;

    public void Design()
    {
        page.Section("Design");
        List<string[]> rows = [["data", "", Settings(Layout.DataSettings)], ["replications", "", Replications()]];
        foreach (var factor in Layout.Factors)
        {
            rows.Add(["factor", factor.Name, Wording.List(factor.Levels.Select(level => level ?? "null"))]);
        }

        foreach (var method in Layout.Methods)
        {
            rows.Add(["method", method.Label, Settings(method.Settings)]);
        }

        page.Table(WideTable.Of(["part", "name", "settings"], rows, labels: 3));
        page.Note("Settings that are not listed have their defaults.");
    }

    public void Failures()
    {
        var notes = report.Summary.Notes;
        var messages = notes.Messages.Fits > 0 ? $" {Wording.Number(notes.Messages.Fits)} gave messages in R." : "";
        var hasAny = notes.Failed + notes.Warnings.Fits + notes.Messages.Fits > 0;
        var help = hasAny ? " Each command runs one such fit again; the fits table lists them all." : "";
        page.Section("Failures");
        page.Note(
            $"{Wording.Count(notes.Failed, "fit")} failed, and {Wording.Number(notes.Warnings.Fits)} gave warnings."
            + messages + help);
        Commonest(notes.Failures, "failure");
        Commonest(notes.Warnings, "warning");
        Commonest(notes.Messages, "message");
    }

    public void Diagnostics()
    {
        var rows = new List<string[]>();
        foreach (var (method, totals) in Layout.Methods.Zip(report.Totals))
        {
            if (totals.Chains > 0)
            {
                var rhat = totals.WorstRhat is { } worst ? WideTable.Format(Math.Round(worst, 3), mcse: null) : WideTable.Missing;
                var ess = totals.LeastEss is { } least ? Wording.Number(least) : WideTable.Missing;
                rows.Add([method.Label, Wording.Number(totals.Chains), Wording.Number(totals.Poor), rhat, ess]);
            }
        }

        if (rows.Count == 0)
        {
            return;
        }

        page.Section("Diagnostics");
        page.Table(WideTable.Of(["method", "fits", "poorly mixed", "largest R-hat", "least ESS"], rows, labels: 1));
        page.Note(
            "Poorly mixed is an R-hat above 1.05 or an ESS below 100. The figures follow the quantity that mixed worst in "
            + "the first replication.");
        page.Figures(DiagnosticFigures.Traces(report));
    }

    public void Residuals()
    {
        var figures = ResidualFigures.Of(report).ToList();
        if (figures.Count == 0)
        {
            return;
        }

        page.Section("Residuals");
        page.Note(
            "Pearson residuals of the first replication. Under the model, 19 in 20 binned means lie between the dashed lines. "
            + "The residuals of small counts are skewed even then.");
        page.Figures(figures);
    }

    public void Cost()
    {
        var rows = new List<string[]>();
        foreach (var (method, totals) in Layout.Methods.Zip(report.Totals))
        {
            var each = totals.Seconds / Math.Max(1, totals.Fits);
            double[] times = [each, totals.Longest, totals.Seconds];
            rows.Add([method.Label, Wording.Number(totals.Fits), .. times.Select(Seconds)]);
        }

        page.Section("Cost");
        page.Table(WideTable.Of(["method", "fits", "seconds a fit", "longest", "in all"], rows, labels: 1));
        page.Note("Seconds on one core, tuning included.");
    }

    public void Provenance()
    {
        var ledger = results.Ledger;
        List<string[]> rows = [["report", "SimGrid", Machine.ThisBuild]];
        foreach (var machine in ledger.Machines())
        {
            rows.Add(["machine", machine.Name, $"build {machine.Build}; {machine.Processor}; {machine.System}"]);
        }

        foreach (var (name, versions) in StoredVersions.ByName(results))
        {
            rows.Add(["version", name, string.Join(" and ", versions)]);
        }

        foreach (var (name, hash) in ledger.Study.Inputs)
        {
            rows.Add(["input", name, $"SHA-256 {hash}"]);
        }

        page.Section("Provenance");
        page.Table(WideTable.Of(["what", "name", "detail"], rows, labels: 3));
        page.Folded("The study as it was run", () => page.Code(JsonSerializer.Serialize(ledger.Study.Resolved, Readable)));
    }

    private static string Settings(IReadOnlyDictionary<string, string> settings)
    {
        var shown = settings.Where(setting => !IsOnlyForKeys(setting.Key));
        var nameFirst = shown.OrderBy(setting => setting.Key is not ("model" or "generator"));
        return string.Join("; ", nameFirst.Select(setting => $"{setting.Key}: {setting.Value}"));

        static bool IsOnlyForKeys(string name) =>
            name.EndsWith("version", StringComparison.Ordinal) || name.StartsWith("the content", StringComparison.Ordinal);
    }

    private static string Seconds(double seconds) => seconds switch
    {
        < 1e-3 => seconds.ToString("0.######", CultureInfo.InvariantCulture),
        < 100 => seconds.ToString("G3", CultureInfo.InvariantCulture),
        _ => Wording.Number(seconds),
    };

    private void Commonest(Troubles troubles, string noun)
    {
        var commonest = troubles.Commonest();
        foreach (var group in commonest.Groups)
        {
            var plural = group.Fits.Value == 1 ? "" : "s";
            page.Code($"{group.Fits} {noun}{plural}: {group.Text}\n\nfrom {group.Methods}\n{replay(group.First)}");
        }

        if (commonest.Rest is { } rest)
        {
            page.Note($"... {rest} of {noun}.");
        }
    }

    private string Replications()
    {
        if (Layout.Until is not { } rule)
        {
            var least = Layout.RowReplications is { } counts ? $"{Wording.Number(counts.Min())} to " : "";
            return least + Wording.Number(Layout.Replications);
        }

        var quantity = new Quantity(rule.Target, rule.Element);
        return FormattableString.Invariant(
            $"{rule.Min} to {Layout.Replications}, until {rule.Metric} of {quantity} has a Monte Carlo SE of {rule.Mcse}");
    }
}
