using System.Text.RegularExpressions;
using SimGrid.Reports.Summaries;
using SimGrid.Scripts.Interpreters;
using SimGrid.Storage.Results;
using SimGrid.Studies.Planning;

namespace SimGrid.Cli.Output;

/// <summary>
/// Words advice as its reader would type it: in a shell, or in the R or Python session that started the program.
/// </summary>
/// <param name="Session">Null for a shell.</param>
internal sealed partial record Hints(Language? Session)
{
    public static Hints ForShell { get; } = new(Session: null);

    public static Hints FromEnvironment()
    {
        var name = Environment.GetEnvironmentVariable(Language.SessionVariable);
        return new Hints(Language.All.FirstOrDefault(each => each.Name.Equals(name, StringComparison.OrdinalIgnoreCase)));
    }

    /// <summary>How to read an earlier revision.</summary>
    public string Revision(string folder, int number) => Session switch
    {
        null => $"simgrid summarize {Phrases.Argument(folder)} --revision {number}",
        _ when Session == Language.R => $"read_study({Literal(folder)}, revision = {number})",
        _ => $"simgrid.read_study({Literal(folder)}, revision={number})",
    };

    /// <summary>How to run each fit of some results again. They may be of an earlier revision.</summary>
    public Func<FitPlace, string> Replay(string folder, StudyResults results) =>
        fit => Replay(folder, results.Layout, fit, results.Ledger.IsLatest ? "" : $" --revision {results.Ledger.Revision}");

    /// <param name="revisionOption">Only for a shell, since a session's study knows its own revision.</param>
    public string Replay(string folder, StudyLayout layout, FitPlace fit, string revisionOption = "")
    {
        var scenario = layout.Label(fit.Scenario);
        var method = layout.Methods[fit.Method].Label;
        if (Session is null)
        {
            return $"simgrid replay {Phrases.Argument(folder)}{revisionOption} --scenario {Phrases.Argument(scenario)} "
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

    [GeneratedRegex(@"(?<=^| )--(retry-failed|keep-going|recompute-versions|complete|trust)\b")]
    private static partial Regex Switch();

    private string AsArgument(string flag)
    {
        var name = flag[2..].Replace('-', '_');
        return Session == Language.R ? $"{name} = TRUE" : $"{name}=True";
    }
}
