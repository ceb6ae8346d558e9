using System.CommandLine;
using System.Globalization;
using SimGrid.Cli.Output;
using SimGrid.Inputs.Messages;
using SimGrid.Inputs.Tables;
using SimGrid.Reports.Summaries;
using SimGrid.Reports.Tables;
using SimGrid.Storage.Ledgers;
using SimGrid.Studies.Planning;

namespace SimGrid.Cli.Commands;

internal sealed class SummarizeCommand : SimGridCommand
{
    private readonly Argument<string[]> _sources = new("DIR")
    {
        Arity = ArgumentArity.OneOrMore,
        Description = "One or more results folders, or a table of estimates that was made elsewhere.",
    };
    private readonly Option<string[]> _by, _target, _metric, _rows, _columns;
    private readonly Option<string> _format, _reference, _truth, _level, _decimal;
    private readonly Dictionary<string, Option<string>> _renamed;

    public SummarizeCommand()
        : base("summarize", "Prints each measure with its Monte Carlo standard error and counts. Works on a partial run.")
    {
        Add(_sources);
        _by = Takes<string[]>("--by", "FACTOR,...", "The factors to keep apart; the rest are pooled. By default all.");
        _target = Takes<string[]>("--target", "NAME,...", "Only these targets.");
        _metric = Takes<string[]>("--metric", "NAME,...", "Only these metrics.");
        _reference = Takes<string>("--reference", "METHOD", "Adds paired differences from this method, and relative precision.");
        _rows = Takes<string[]>("--rows", "NAME,...", "What tells a wide table's rows apart: factors, method, metric or target.");
        _columns = Takes<string[]>("--columns", "NAME,...", "The same for its columns. By default metric.");
        _format = Takes<string>("--format", "table|csv|json|markdown|latex", "By default table.");
        _truth = Takes<string>("--truth", "V", "For a file: the true value, or the column that holds it.");
        _level = Takes<string>("--level", "L", "For a file: the level of the intervals. By default 0.95.");
        _decimal = Takes<string>("--decimal", "point|comma", "For a file: the decimal mark, if it does not show.");
        _renamed = EstimateFile.Roles.ToDictionary(
            role => role, role => Takes<string>($"--{role}-column", "NAME", $"For a file: its name for '{role}'."));
        Array.ForEach([_by, _target, _metric, _rows, _columns], option => option.AllowMultipleArgumentsPerToken = true);
    }

    public override Task<ExitCode> Execute(Invocation call)
    {
        var paths = call.Get(_sources);
        if (paths is [var path] && File.Exists(path) && Path.GetExtension(path) is not (".yaml" or ".yml"))
        {
            var results = FileOf(call, path).Read(warning => call.Terminal.Note($"warning: {warning}"));
            SummaryDisplay.Notes(call.Terminal, Write(call, results, by: []), null);
            return Task.FromResult(ExitCode.Done);
        }

        var folders = new List<(string Path, LedgerReader Ledger)>();
        try
        {
            folders.AddRange(paths.Select(each => (each, call.Folder(each).Open())));
            if (Array.Find([_truth, _level, _decimal, .. _renamed.Values], call.Has) is { } misplaced)
            {
                throw new InputException(
                    new Place(misplaced.Name), "this is for a file of estimates; a results folder knows it already");
            }

            folders[0].Ledger.InSnapshot(() => OfFolders(call, folders));
            return Task.FromResult(ExitCode.Done);
        }
        finally
        {
            folders.ForEach(folder => folder.Ledger.Dispose());
        }
    }

    private void OfFolders(Invocation call, List<(string Path, LedgerReader Ledger)> folders)
    {
        var (path, first) = folders[0];
        var notes = Write(call, folders.Count == 1 ? ResultSet.Of(first) : CombinedResults.Of(folders), call.Names(_by));
        folders.ForEach(
            folder => SummaryDisplay.Completeness(call.Terminal, folder.Ledger, folders.Count == 1 ? "" : $"{folder.Path}: "));
        SummaryDisplay.Notes(
            call.Terminal, notes, folders.Count == 1 ? note => Phrases.Replay(path, first.Study.Layout, note) : null);
    }

    private EstimateFile FileOf(Invocation call, string path)
    {
        var level = call.Get(_level) is not { } text ? MethodEntry.UsualLevel
            : double.TryParse(text, CultureInfo.InvariantCulture, out var given) && given is > 0 and < 1 ? given
            : throw new InputException(new Place(_level.Name), $"give a number between 0 and 1, not {Wording.Quote(text)}");
        var renamed = _renamed.Where(role => call.Has(role.Value)).ToDictionary(role => role.Key, role => call.Get(role.Value)!);
        return new EstimateFile(path, renamed, call.Get(_truth), call.Names(_by), level)
        {
            DecimalMark =
                call.Has(_decimal) ? call.Choice(_decimal, Enum.GetValues<DecimalMark>(), mark => mark.ToString()) : null,
        };
    }

    private FitNotes Write(Invocation call, ResultSet results, string[] by)
    {
        var format = call.Choice(_format, Enum.GetValues<SummaryFormat>(), choice => choice.ToString());
        var isWide = format is not (SummaryFormat.Csv or SummaryFormat.Json);
        var summary = new Summary(results, new SummaryQuery
        {
            By = by,
            Targets = call.Names(_target),
            Metrics = call.Names(_metric),
            Reference = call.Get(_reference),
            MarksBest = isWide,
        });
        if (isWide)
        {
            var tables = new Pivot(summary, call.Names(_rows), call.Names(_columns)).Tables(summary.Rows());
            SummaryWriter.Wide(tables, format, call.Terminal.Out, call.Terminal.Width);
        }
        else
        {
            SummaryWriter.Exact(
                Array.Find([_rows, _columns], call.Has) is { } wide
                    ? throw new InputException(new Place(wide.Name), "this is for the formats table, markdown and latex")
                    : summary,
                format, call.Terminal.Out);
        }

        return summary.Notes;
    }
}
