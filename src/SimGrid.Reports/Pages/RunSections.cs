using System.Text.Encodings.Web;
using System.Text.Json;
using SimGrid.Inputs.Messages;
using SimGrid.Reports.Figures;
using SimGrid.Reports.Summaries;
using SimGrid.Reports.Tables;
using SimGrid.Storage.Folders;
using SimGrid.Storage.Ledgers;
using SimGrid.Studies.Planning;

namespace SimGrid.Reports.Pages;

/// <summary>The sections of a report that say what was run and how it went.</summary>
internal sealed class RunSections(Page page, Findings findings, LedgerReader ledger, Func<FitNote, string> replay)
{
    private static readonly JsonSerializerOptions Readable =
        new() { WriteIndented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    private StudyLayout Layout => findings.Layout;

    public void Design()
    {
        page.Section("Design");
        var replications = Layout.Until is { } rule
            ? FormattableString.Invariant(
                $"{rule.Min} to {Layout.Replications}, until {rule.Metric} of {rule.Target} has a Monte Carlo SE of {rule.Mcse}")
            : Wording.Number(Layout.Replications);
        page.Table(WideTable.Of(
            ["part", "name", "settings"],
            [
                ["data", "", Settings(Layout.DataSettings)], ["replications", "", replications],
                .. Layout.Factors.Select(
                    factor => new[] { "factor", factor.Name, Wording.List(factor.Levels.Select(level => level ?? "null")) }),
                .. Layout.Methods.Select(method => new[] { "method", method.Label, Settings(method.Settings) }),
            ],
            3));
        page.Note("Settings that are not listed have their defaults.");

        static string Settings(IReadOnlyDictionary<string, string> settings) => string.Join("; ", settings
            .Where(each => !each.Key.EndsWith("version", StringComparison.Ordinal)
                && !each.Key.StartsWith("the content", StringComparison.Ordinal))
            .OrderBy(each => each.Key is not ("model" or "generator")).Select(each => $"{each.Key}: {each.Value}"));
    }

    public void Failures()
    {
        var notes = findings.Summary.Notes;
        page.Section("Failures");
        page.Note($"{Wording.Count(notes.Failed, "fit")} failed, and {Wording.Number(notes.Warned)} gave warnings."
            + (notes.Examples.Count > 0 ? " Each command runs the first such fit again; the fits table lists them all." : ""));
        foreach (var note in notes.Examples.OrderByDescending(note => note.IsFailure))
        {
            page.Code(
                $"{Wording.Count(note.Count, note.IsFailure ? "failure" : "warning")}: "
                + $"{note.Text[..Math.Min(note.Text.Length, 4000)]}\n\n{replay(note)}");
        }
    }

    public void Diagnostics()
    {
        if (Layout.Methods.Zip(findings.Totals).Where(each => each.Second.Chains > 0).ToList() is { Count: > 0 } sampled)
        {
            page.Section("Diagnostics");
            page.Table(WideTable.Of(
                ["method", "fits", "poorly mixed", "largest R-hat", "least ESS"],
                sampled.Select(each => new[]
                {
                    each.First.Label, Wording.Number(each.Second.Chains), Wording.Number(each.Second.Poor),
                    WideTable.Format(each.Second.WorstRhat is { } rhat ? Math.Round(rhat, 3) : null, null),
                    each.Second.LeastEss is { } ess ? Wording.Number(ess) : WideTable.Missing,
                }),
                1));
            page.Note(
                "Poorly mixed is an R-hat above 1.05 or an ESS below 100. Each trace is the first replication's quantity with "
                + "the largest R-hat.");
            page.Figures(CourseFigures.Traces(findings));
        }
    }

    public void Cost()
    {
        page.Section("Cost");
        page.Table(WideTable.Of(
            ["method", "fits", "seconds a fit", "longest", "in all"],
            Layout.Methods.Zip(findings.Totals, (method, own) => new[]
            {
                method.Label, Wording.Number(own.Fits), Seconds(own.Seconds / Math.Max(1, own.Fits)), Seconds(own.Longest),
                    Seconds(own.Seconds),
            }),
            1));
        page.Note("Seconds on one core, tuning included.");
    }

    public void Provenance()
    {
        page.Section("Provenance");
        page.Table(WideTable.Of(
            ["what", "name", "detail"],
            [
                ["report", "SimGrid", Machine.ThisBuild],
                .. ledger.Machines()
                .Select(each => new[] { "machine", each.Name, $"build {each.Build}; {each.Processor}; {each.System}" }),
                .. ledger.Study.Inputs.Select(each => new[] { "input", each.Key, $"SHA-256 {each.Value}" }),
            ],
            3));
        page.Folded("The study as it was run", () => page.Code(JsonSerializer.Serialize(ledger.Study.Resolved, Readable)));
    }

    private static string Seconds(double seconds) => seconds < 100
        ? seconds.ToString(seconds < 1e-3 ? "0.######" : "G3", System.Globalization.CultureInfo.InvariantCulture)
        : Wording.Number(seconds);
}
