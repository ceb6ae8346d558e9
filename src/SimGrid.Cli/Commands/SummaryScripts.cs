using System.Diagnostics;
using SimGrid.Inputs.Messages;
using SimGrid.Reports.Summaries;
using SimGrid.Scripts;
using SimGrid.Storage;
using SimGrid.Storage.Folders;
using SimGrid.Studies.Planning;
using SimGrid.Studies.Summarising;

namespace SimGrid.Cli.Commands;

/// <summary>Finds the script that summarises some results, and ends its interpreters when the command is done.</summary>
/// <param name="option">What <c>--summary</c> names; null for the study's own script.</param>
internal sealed class SummaryScripts(string? option = null) : IDisposable
{
    public const string OptionName = "--summary";

    private const string None = "none";

    private readonly List<Summariser> _started = [];
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private bool _hasExplainedWait;

    /// <summary>After this long without a word, a summary looks like a hang.</summary>
    public static TimeSpan LongWait { get; } = TimeSpan.FromSeconds(10);

    /// <summary>Is told once why the summary takes long, if it does.</summary>
    public Action<string>? Waiting { get; init; }

    public static string WhyWait(SummaryCode code) =>
        $"Still summarising: {code.Source.Name} is called on {Wording.Count(code.Resamples, "resample")} of each scenario and "
        + "method. Fewer 'resamples' under 'summary' in the study are quicker.";

    /// <summary>For a table that was made elsewhere; null unless the option names a script.</summary>
    public SummaryScript? OfTable(ResultSet table)
    {
        if (option is null or None)
        {
            return null;
        }

        var code = SummaryCode.Read(option, new Place(OptionName));
        var scripts = new ScriptSet(StudyHome.Of(option)) { ScenarioParameters = [.. table.Factors.Select(each => each.Name)] };
        var summariser = new Summariser(code, scripts);
        _started.Add(summariser);
        return new SummaryScript(code.Source.Name, (scenario, rows, wanted) =>
            summariser.Of(SummaryScenario.OfTable(table.Factors, table.Levels(scenario)), rows, wanted, default));
    }

    /// <summary>For the study that has just run in a folder; null if it has no script.</summary>
    public SummaryScript? OfRun(Plan plan, ResultsFolder folder, ResultSet results)
    {
        var study = plan.ForSummaries;
        return study.Code is null ? null : Start([Choose(study, plan.Layout, folder, isLatest: true)], results);
    }

    /// <summary>For one folder, or several that are summarised as one; null if there is no script.</summary>
    public SummaryScript? OfFolders(IReadOnlyList<NamedResults> folders, Catalog catalog, ResultSet results)
    {
        if (option == None || (option is null && folders.All(each => each.Results.Ledger.Study.SummaryHome is null)))
        {
            return null;
        }

        try
        {
            var home = option is null ? null : StudyHome.Of(option);
            var sources =
                from each in folders
                let folder = new ResultsFolder(each.Path)
                let ledger = each.Results.Ledger
                select Choose(folder.ForSummaries(ledger.Study, catalog, home), ledger.Study.Layout, folder, ledger.IsLatest);
            return Start([.. sources], results);
        }
        catch (Exception error) when (option is null && error is InputException or StorageException)
        {
            return Unavailable(error.Message);
        }
    }

    public void Dispose() => _started.ForEach(summariser => summariser.Dispose());

    private static SummaryScript Unavailable(string why) => new("the summary's script", Summarise: null)
    {
        Notes = [$"The measures of the summary's script are left out: {why.ReplaceLineEndings("; ").TrimEnd('.')}."],
    };

    private static bool IsWithin(string path, string folder)
    {
        // No relative path leads to another drive.
        var way = Path.GetRelativePath(folder, Path.GetFullPath(path));
        return !Path.IsPathRooted(way) && !way.StartsWith("..", StringComparison.Ordinal);
    }

    // The study's own files come before the folder's copies, since they are what the user edits.
    private static (SummaryCode Code, string? Note) Latest(SummaryCode stored, string home, ResultsFolder folder)
    {
        var name = stored.Source.Name;
        if (stored.AsNowIn(home) is not { } now)
        {
            return (stored, $"The summary is by the folder's copy of {name}, as it last ran; the study's files are no longer in "
                + $"{home}. For another, give {OptionName} FILE.");
        }

        var path = Path.Combine(home, name);
        if (now.Key != stored.Key)
        {
            var edited = Wording.List(now.Files.ExceptBy(stored.Files.Select(file => file.Sha256), file => file.Sha256)
                .Select(file => file.Name));
            return (now, $"The summary is by {path} as it is now. The study last ran before the edit of {edited}.");
        }

        // A project that was copied elsewhere still names the place that it came from. A session's study is inside its folder.
        var isAtHome = IsWithin(folder.Location, home) || IsWithin(home, folder.Location) || IsWithin(".", home);
        return (stored, isAtHome ? null : $"The summary is by {path}.");
    }

    private void ExplainWait(SummaryCode code)
    {
        if (!_hasExplainedWait && _clock.Elapsed > LongWait && code.Resamples > 0)
        {
            _hasExplainedWait = true;
            Waiting?.Invoke(WhyWait(code));
        }
    }

    // An earlier revision keeps the script that it ran with.
    private Source Choose(SummarisedStudy study, StudyLayout layout, ResultsFolder folder, bool isLatest)
    {
        var source = new Source(study, layout, study.Code, Note: null);
        if (isLatest && study is { Code: { } stored, Home.Folder: var home })
        {
            var (code, note) = Latest(stored, home, folder);
            source = source with { Code = code, Note = note };
        }

        if (option is null)
        {
            return source;
        }

        // It takes the place of the study's own, with the same files to read.
        var given = SummaryCode.Read(option, new Place(OptionName));
        var others = source.Code?.Depends.Where(file => file.Name != given.Source.Name) ?? [];
        var resamples = source.Code?.Resamples ?? given.Resamples;
        return source with { Code = given with { Depends = [.. others], Resamples = resamples }, Note = null };
    }

    private SummaryScript Start(List<Source> sources, ResultSet results)
    {
        var codes = sources.Select(source => source.Code).OfType<SummaryCode>().ToList();
        if (option is null && codes.DistinctBy(code => code.Key).Count() > 1)
        {
            return Unavailable($"the folders have different ones. Choose one with {OptionName} FILE");
        }

        var summarisers = new List<Summariser>();
        try
        {
            foreach (var source in sources)
            {
                summarisers.Add(new Summariser(codes[0], source.Study));
            }
        }
        catch (InputException error) when (option is null)
        {
            return Unavailable(string.Join('\n', error.Problems.Select(problem => problem.Message.Trim())));
        }
        finally
        {
            _started.AddRange(summarisers);
        }

        var notes = sources.Select(source => source.Note).OfType<string>().Distinct();
        return new SummaryScript(codes[0].Source.Name, Summarise) { Notes = [.. notes], TakesSaved = summarisers[0].TakesSaved };

        OwnSummary Summarise(int scenario, IReadOnlyList<ResultRow> rows, IReadOnlyList<string> wanted)
        {
            ExplainWait(codes[0]);
            var (folder, own) = results.Origin(scenario);
            var source = sources[folder];
            return summarisers[folder].Of(source.Study.Scenario(source.Layout, own), rows, wanted, default);
        }
    }

    /// <summary>One folder's study, and the script that it would be summarised by.</summary>
    private sealed record Source(SummarisedStudy Study, StudyLayout Layout, SummaryCode? Code, string? Note);
}
