using System.CommandLine;
using System.Text;
using SimGrid.Cli.Output;
using SimGrid.Inputs.Messages;
using SimGrid.Inputs.Tables;
using SimGrid.Inputs.Text;
using SimGrid.Reports.Summaries;
using SimGrid.Reports.Tables;
using SimGrid.Storage.Ledgers;
using SimGrid.Storage.Results;
using SimGrid.Studies.Planning;

namespace SimGrid.Cli.Commands;

internal sealed class SummarizeCommand : SimGridCommand
{
    private readonly Argument<string[]> _sources = new("DIR")
    {
        Arity = ArgumentArity.OneOrMore,
        Description = "One or more results folders, or a table of estimates that was made elsewhere.",
    };
    private readonly Option<string[]> _by;
    private readonly MeasureOptions _measures;
    private readonly Option<string[]> _rows;
    private readonly Option<string[]> _columns;
    private readonly Option<string> _format;
    private readonly Option<string> _typed;
    private readonly RevisionOption _revision = new();
    private readonly Option<string> _truth;
    private readonly Option<string> _level;
    private readonly Option<string> _decimal;
    private readonly Option<string> _encoding;
    private readonly Dictionary<string, Option<string>> _renamed;

    public SummarizeCommand()
        : base("summarize", "Prints each measure with its Monte Carlo standard error and counts. Works on a partial run.")
    {
        Add(_sources);
        _by = Takes<string[]>("--by", "FACTOR,...", "The factors to keep apart; the rest are pooled. By default all.");
        _measures = new MeasureOptions(this);
        _measures.AllowSpacedNames();
        _rows = Takes<string[]>("--rows", "NAME,...", "A wide table's rows: factors, method, metric, target or element.");
        _columns = Takes<string[]>("--columns", "NAME,...", "The same for its columns. By default metric.");
        _format = Takes<string>("--format", "table|csv|json|markdown|latex", "By default table.");
        _typed = ExactOutput.AddTyped(this);
        Add(_revision);
        _truth = Takes<string>("--truth", "V", "For a file: the true value, or the column that holds it.");
        _level = Takes<string>("--level", "L", "For a file: the level of the intervals. By default 0.95.");
        _decimal = Takes<string>("--decimal", "point|comma", "For a file: the decimal mark, if it does not show.");
        _encoding = Takes<string>("--encoding", "NAME", "For a file: its encoding, if that is not Unicode.");
        _renamed = EstimateFile.Roles.ToDictionary(
            role => role, role => Takes<string>(EstimateFile.OptionOf(role), "NAME", $"For a file: its name for '{role}'."));
        foreach (var option in new[] { _by, _rows, _columns })
        {
            option.AllowMultipleArgumentsPerToken = true;
        }
    }

    public override Task<ExitCode> Execute(Invocation call)
    {
        var paths = call.Get(_sources);
        if (paths is [var path] && File.Exists(path) && Path.GetExtension(path) is not (".yaml" or ".yml"))
        {
            SummariseFile(call, path);
        }
        else
        {
            SummariseFolders(call, paths);
        }

        return Task.FromResult(ExitCode.Done);
    }

    private void SummariseFile(Invocation call, string path)
    {
        call.Refuse([_revision], "this is for a results folder");
        var results = FileOf(call, path).Read(warning => call.Terminal.Note($"warning: {warning}"));
        var summary = Write(call, results, by: [], folders: []);
        SummaryDisplay.Notes(call.Terminal, summary, replay: null);
    }

    private void SummariseFolders(Invocation call, string[] paths)
    {
        call.Refuse(paths.Length > 1 ? [_revision] : [], "each folder has its own revisions; summarise them one at a time");
        var folders = new List<(string Path, LedgerReader Ledger)>();
        try
        {
            foreach (var path in paths)
            {
                folders.Add((path, _revision.Open(call, call.Folder(path))));
            }

            Option[] forFiles = [_truth, _level, _decimal, _encoding, .. _renamed.Values];
            call.Refuse(forFiles, "this is for a file of estimates; a results folder knows it already");
            folders[0].Ledger.InSnapshot(() => Summarise(call, folders));
        }
        finally
        {
            folders.ForEach(folder => folder.Ledger.Dispose());
        }
    }

    private void Summarise(Invocation call, List<(string Path, LedgerReader Ledger)> ledgers)
    {
        var folders = ledgers.ConvertAll(folder => new NamedResults(folder.Path, new StudyResults(folder.Ledger)));
        var only = folders is [var one] ? one : null;
        var combined = only is null ? CombinedResults.Of(folders) : ResultSet.Of(only.Results);
        var summary = Write(call, combined, call.Names(_by), folders);
        foreach (var (path, results) in folders)
        {
            SummaryDisplay.Completeness(call.Terminal, results, prefix: only is null ? $"{path}: " : "");
            SummaryDisplay.Pooling(call.Terminal, results.Layout, call.Names(_by));
        }

        SummaryDisplay.Notes(call.Terminal, summary, only is null ? null : call.Terminal.Hints.Replay(only.Path, only.Results));
        SummaryDisplay.Warnings(call.Terminal, folders.ConvertAll(folder => folder.Results));
    }

    private EstimateFile FileOf(Invocation call, string path)
    {
        var level = call.Share(_level) ?? MethodEntry.UsualLevel;
        var renamed = _renamed.Where(role => call.Has(role.Value)).ToDictionary(role => role.Key, role => call.Get(role.Value)!);
        return new EstimateFile(path, renamed, call.Get(_truth), call.Names(_by), level)
        {
            DecimalMark = call.Choice<DecimalMark>(_decimal),
            Encoding = call.Get(_encoding) is { } name ? EncodingOf(name) : null,
            WantsElements = _measures.AsksForElements(call),
            WantsRejection = _measures.AsksForRejection(call),
        };
    }

    private Encoding EncodingOf(string name) =>
        TextFile.Named(name) ?? throw new InputException(new Place(_encoding.Name), $"unknown encoding {Wording.Quote(name)}");

    // A factor of that name is meant, if there is one.
    private bool NamesElement(Invocation call, ResultSet results, string[] by)
    {
        string[] named = [.. by, .. call.Names(_rows), .. call.Names(_columns)];
        return named.Except(results.Factors.Select(factor => factor.Name)).Contains(SummaryQuery.ElementName);
    }

    /// <param name="folders">None for a table that was made elsewhere.</param>
    private Summary Write(Invocation call, ResultSet results, string[] by, List<NamedResults> folders)
    {
        var format = call.Choice<SummaryFormat>(_format) ?? SummaryFormat.Table;
        if (call.Has(_typed))
        {
            call.Refuse([_format], $"{_typed.Name} is a format too; choose one or the other");
        }

        var isWide = format is not (SummaryFormat.Csv or SummaryFormat.Json) && !call.Has(_typed);
        var query = _measures.Query(call, results.Nulls, isForPeople: isWide, NamesElement(call, results, by));
        using var scripts = _measures.Scripts(call);
        var script = folders.Count == 0 ? scripts.OfTable(results) : scripts.OfFolders(folders, call.Catalog, results);
        var summary = new Summary(results, query with { By = by, Script = script });
        if (isWide)
        {
            var tables = new Pivot(summary, call.Names(_rows), call.Names(_columns)).Tables(summary.Rows());
            SummaryWriter.Wide(tables, format, call.Terminal.Out, call.Terminal.Width);
        }
        else
        {
            call.Refuse([_rows, _columns], "this is for the formats table, markdown and latex");
            using var output = new ExactOutput(call, _typed) { IsJson = format == SummaryFormat.Json };
            SummaryWriter.Exact(summary, output.Open);
        }

        return summary;
    }
}
