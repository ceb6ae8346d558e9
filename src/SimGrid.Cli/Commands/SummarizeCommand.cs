using System.CommandLine;
using SimGrid.Results;

namespace SimGrid.Cli.Commands;

internal sealed class SummarizeCommand : FolderCommand
{
    private readonly Option<string[]> _by;
    private readonly Option<string[]> _target;
    private readonly Option<string[]> _metric;
    private readonly Option<string> _format;

    public SummarizeCommand()
        : base("summarize", "Prints each metric's mean, Monte Carlo standard error and counts. Works on a partial run.")
    {
        _by = Takes<string[]>("--by", "FACTOR,...", "The factors to keep apart; the rest are pooled. By default all.");
        _target = Takes<string[]>("--target", "NAME,...", "Only these targets.");
        _metric = Takes<string[]>("--metric", "NAME,...", "Only these metrics.");
        _format = Takes<string>("--format", "table|csv|json|markdown|latex", "By default table.");
        Array.ForEach([_by, _target, _metric], option => option.AllowMultipleArgumentsPerToken = true);
    }

    protected override Task<ExitCode> Execute(Invocation call, ResultsFolder folder)
    {
        var format = call.Choice(_format, Enum.GetValues<SummaryFormat>(), choice => choice.ToString());
        var query = new SummaryQuery { By = Names(_by), Targets = Names(_target), Metrics = Names(_metric) };
        using var ledger = folder.Open();
        SummaryDisplay.Show(call.Terminal, folder, ledger, query, format);
        return Task.FromResult(ExitCode.Done);

        string[] Names(Option<string[]> option) =>
            [.. (call.Get(option) ?? [])
                .SelectMany(list => list.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))];
    }
}
