using System.Diagnostics;
using SimGrid.Inputs.Messages;
using SimGrid.Reports.Summaries;
using SimGrid.Scripts;
using SimGrid.Storage;
using SimGrid.Storage.Folders;
using SimGrid.Storage.Results;
using SimGrid.Studies.Planning;
using SimGrid.Studies.Summarising;

namespace SimGrid.Cli.Commands;

/// <summary>Finds the script that summarises some results, and ends its interpreters when the command is done.</summary>
/// <param name="option">What <c>--summary</c> names; null for the study's own script.</param>
internal sealed class SummaryScripts(string? option = null) : IDisposable
{
    public const string OptionName = "--summary";

    private const string None = "none";

    private const string FromElsewhere =
        "this folder was not made here by you, so none of its code is run. If you trust whoever made it, add --trust";

    // After this long without a word, a summary looks like a hang.
    private static readonly TimeSpan LongWait = TimeSpan.FromSeconds(10);

    private readonly List<Summariser> _started = [];
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private bool _hasExplainedWait;

    /// <summary>Is told once why the summary takes long, if it does.</summary>
    public Action<string>? Waiting { get; init; }

    /// <summary>Runs the code of a folder even if it is not among the <see cref="OwnFolders"/>.</summary>
    public bool Trusts { get; init; }

    public CancellationToken Cancellation { get; init; }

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

    /// <summary>Runs the script of a study that has just finished, on every scenario and method.</summary>
    public StoredMeasures Measure(Plan plan, ResultSet results)
    {
        var code = plan.ForSummaries.Code!;
        var measures = new StoredMeasures(code.Key, code.Source.Name, []);
        var script = Start([new Source(plan.ForSummaries, plan.Layout, code, Stored: null, Note: null)], results);
        var query = new SummaryQuery { Targets = [SummaryCode.Target], Script = script with { Summarise = Storing } };
        _ = new Summary(results, query).Rows().Count();
        return measures;

        OwnSummary Storing(int scenario, IReadOnlyList<ResultRow> rows, IReadOnlyList<string> wanted)
        {
            var summary = script.Summarise!(scenario, rows, wanted);
            measures.Add(plan.Layout.Scenarios[scenario].Key, rows, summary);
            return summary;
        }
    }

    /// <summary>What the run that has just ended has stored; null if its study has no script.</summary>
    public static SummaryScript? OfRun(ResultsFolder folder, StudyResults results) => results.Ledger.Study.SummaryHome is null
        ? null
        : OnlyStored([new NamedResults(folder.Location, results)], ResultSet.Of(results), "the script did not load");

    /// <summary>For one folder, or several that are summarised as one; null if there is no script.</summary>
    public SummaryScript? OfFolders(IReadOnlyList<NamedResults> folders, Catalog catalog, ResultSet results)
    {
        if (option == None || (option is null && folders.All(each => each.Results.Ledger.Study.SummaryHome is null)))
        {
            return null;
        }

        var isTrusted = Trusts || folders.All(IsOwn);
        if (!isTrusted && option is null)
        {
            return OnlyStored(folders, results, FromElsewhere);
        }

        if (!isTrusted && folders.Any(each => each.Results.Ledger.Study.HasCode()))
        {
            throw new InputException(new Place(OptionName), $"a summary may need the study's code, but {FromElsewhere}");
        }

        try
        {
            var allowed = catalog with { AllowsCode = isTrusted };
            var script = Start([.. folders.Select(each => Choose(each, allowed))], results);
            return script.TakesSaved && !isTrusted
                ? throw new InputException(new Place(OptionName), $"it loads the saved objects, but {FromElsewhere}")
                : script;
        }
        catch (Exception error) when (option is null && error is InputException or StorageException)
        {
            var problems = (error as InputException)?.Problems.Select(problem => problem.Message.Trim()) ?? [error.Message];
            var why = string.Join("; ", problems);
            var stored = OnlyStored(folders, results, why);
            return stored.Summarise is null
                ? stored
                : stored with { Notes = [$"The measures of {stored.Name} are those that its last run stored: {Clause(why)}."] };
        }
    }

    public void Dispose() => _started.ForEach(summariser => summariser.Dispose());

    private static bool IsOwn(NamedResults folder) =>
        OwnFolders.Contains(new ResultsFolder(folder.Path), folder.Results.Ledger.Study);

    private static StoredMeasures? StoredIn(NamedResults folder) =>
        StoredMeasures.Read(new ResultsFolder(folder.Path), folder.Results.Ledger.Revision);

    /// <param name="why">The reason that the script is not run.</param>
    private static SummaryScript OnlyStored(IReadOnlyList<NamedResults> folders, ResultSet results, string why)
    {
        var stored = folders.Select(StoredIn).OfType<StoredMeasures>().ToList();
        if (stored.Count < folders.Count || stored.DistinctBy(each => each.Script).Count() > 1)
        {
            return Unavailable(why);
        }

        return new SummaryScript(stored[0].Name, (scenario, rows, _) =>
        {
            var (folder, own) = results.Origin(scenario);
            return stored[folder].Find(folders[folder].Results.Layout.Scenarios[own].Key, rows)
                ?? new OwnSummary([], rows.Count, [$"was not run on these replications: {why}"]) { IsFaulty = true };
        });
    }

    private static SummaryScript Unavailable(string why) => new("the summary's script", Summarise: null)
    {
        Notes = [$"The measures of the summary's script are left out: {Clause(why)}."],
    };

    private static string Clause(string text) => text.ReplaceLineEndings("; ").TrimEnd('.');

    // The study's own files come before the folder's copies, since they are what the user edits.
    private static (SummaryCode Code, string? Note) Latest(SummaryCode stored, string home)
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

        return (stored, null);
    }

    private void ExplainWait(SummaryCode code)
    {
        if (!_hasExplainedWait && _clock.Elapsed > LongWait && code.Resamples > 0)
        {
            _hasExplainedWait = true;
            Waiting?.Invoke(
                $"Still summarising: {code.Source.Name} is called on {Wording.Count(code.Resamples, "resample")} of each "
                + "scenario and method. Fewer 'resamples' under 'summary' in the study are quicker.");
        }
    }

    // An earlier revision keeps the script that it ran with, and so does a copy of the folder.
    private Source Choose(NamedResults folder, Catalog catalog)
    {
        var ledger = folder.Results.Ledger;
        var homeOfOption = option is null ? null : StudyHome.Of(option);
        var study = new ResultsFolder(folder.Path).ForSummaries(ledger.Study, catalog, homeOfOption);
        var source = new Source(study, ledger.Study.Layout, study.Code, StoredIn(folder), Note: null);
        if (ledger.IsLatest && IsOwn(folder) && study is { Code: { } stored, Home.Folder: var home })
        {
            var (code, note) = Latest(stored, home);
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
        foreach (var source in sources)
        {
            summarisers.Add(new Summariser(codes[0], source.Study));
            _started.Add(summarisers[^1]);
        }

        var notes = sources.Select(source => source.Note).OfType<string>().Distinct();
        return new SummaryScript(codes[0].Source.Name, Summarise) { Notes = [.. notes], TakesSaved = summarisers[0].TakesSaved };

        OwnSummary Summarise(int scenario, IReadOnlyList<ResultRow> rows, IReadOnlyList<string> wanted)
        {
            ExplainWait(codes[0]);
            var (folder, own) = results.Origin(scenario);
            var source = sources[folder];
            var stored = source.Stored?.Script == codes[0].Key ? source.Stored : null;
            return stored?.Find(source.Layout.Scenarios[own].Key, rows) is { IsSettled: true } settled
                ? settled
                : summarisers[folder].Of(source.Study.Scenario(source.Layout, own), rows, wanted, Cancellation);
        }
    }

    /// <summary>One folder's study, and the script that it would be summarised by.</summary>
    private sealed record Source(
        SummarisedStudy Study, StudyLayout Layout, SummaryCode? Code, StoredMeasures? Stored, string? Note);
}
