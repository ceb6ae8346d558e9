using System.Text.RegularExpressions;
using SimGrid.Reports.Summaries;
using SimGrid.Scripts.Interpreters;
using SimGrid.Storage.Ledgers;
using SimGrid.Studies.Planning;

namespace SimGrid.Cli.Output;

/// <summary>
/// Words advice as its reader would type it: in a shell, or in the R or Python session that started the program.
/// </summary>
/// <param name="Session">Null for a shell.</param>
internal sealed partial record Hints(Language? Session)
{
    public static Hints ForShell { get; } = new(Session: null);

    // A session's study knows its own revision.
    private string RevisionOption { get; init; } = "";

    public static Hints FromEnvironment()
    {
        var name = Environment.GetEnvironmentVariable(Language.SessionVariable);
        return new Hints(Language.All.FirstOrDefault(each => each.Name.Equals(name, StringComparison.OrdinalIgnoreCase)));
    }

    /// <summary>For results that may be of an earlier revision.</summary>
    public Hints For(LedgerReader ledger) =>
        this with { RevisionOption = ledger.IsLatest ? "" : $" --revision {ledger.Revision}" };

    /// <summary>How to read an earlier revision.</summary>
    public string Revision(string folder, int number) => Session switch
    {
        null => $"simgrid summarize {Phrases.Argument(folder)} --revision {number}",
        _ when Session == Language.R => $"read_study({Literal(folder)}, revision = {number})",
        _ => $"simgrid.read_study({Literal(folder)}, revision={number})",
    };

    public string Replay(string folder, StudyLayout layout, FitPlace fit)
    {
        var scenario = layout.Label(fit.Scenario);
        var method = layout.Methods[fit.Method].Label;
        if (Session is null)
        {
            return $"simgrid replay {Phrases.Argument(folder)}{RevisionOption} --scenario {Phrases.Argument(scenario)} "
                + $"--method {Phrases.Argument(method)} --replication {fit.Replication}";
        }

        return Session == Language.R
            ? $"replay(study, scenario = {Literal(scenario)}, method = {Literal(method)}, replication = {fit.Replication})"
            : $"study.replay(scenario={Literal(scenario)}, method={Literal(method)}, replication={fit.Replication})";
    }

    /// <summary>The text with each switch that it recommends as the packages' argument of that name.</summary>
    public string Reword(string text) => Session is null ? text : Switch().Replace(text, found => AsArgument(found.Value));

    private static string Literal(string text)
    {
        var escaped = text.Replace(@"\", @"\\", StringComparison.Ordinal).Replace("\"", "\\\"", StringComparison.Ordinal);
        return $"\"{escaped}\"";
    }

    [GeneratedRegex(@"(?<=^| )--(retry-failed|keep-going|recompute-versions|complete)\b")]
    private static partial Regex Switch();

    private string AsArgument(string flag)
    {
        var name = flag[2..].Replace('-', '_');
        return Session == Language.R ? $"{name} = TRUE" : $"{name}=True";
    }
}
