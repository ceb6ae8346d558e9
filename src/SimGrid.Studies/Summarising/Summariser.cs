using SimGrid.Core;
using SimGrid.Inputs.Messages;
using SimGrid.Scripts;
using SimGrid.Scripts.Calling;

namespace SimGrid.Studies.Summarising;

/// <summary>Runs a summary's script in an interpreter of its own. For one thread at a time.</summary>
public sealed class Summariser : IDisposable
{
    private readonly SummaryCode _code;
    private readonly ScriptSession _session;
    private readonly ScriptSummarising _script;
    private readonly UnscoredTruths? _unscored;

    /// <exception cref="InputException">The script does not load, or lacks the function.</exception>
    public Summariser(SummaryCode code, SummarisedStudy study)
        : this(code, study.Scripts) => _unscored = new UnscoredTruths(study, code, _session);

    /// <summary>For results that are of no study.</summary>
    /// <exception cref="InputException">The script does not load, or lacks the function.</exception>
    public Summariser(SummaryCode code, ScriptSet scripts)
    {
        _code = code;
        _session = new ScriptSession(scripts);
        _script = new ScriptSummarising(_session, scripts.OpenApart(code.Language, code.Source, code.Depends, code.Place));
        try
        {
            _script.Check();
        }
        catch
        {
            _session.Dispose();
            throw;
        }
    }

    /// <param name="wanted">The measures that need an error; if empty, all.</param>
    public OwnSummary Of(
        SummaryScenario scenario, IReadOnlyList<ResultRow> rows, IReadOnlyList<string> wanted, CancellationToken cancellation)
    {
        if (rows.Count == 0)
        {
            return OwnSummary.OfNoRows;
        }

        var truth = new TruthTable(rows.Count);
        try
        {
            if (_script.TakesTruth)
            {
                Fill(truth, scenario, rows, cancellation);
            }
        }
        catch (FitException error)
        {
            return OwnSummary.Failed($"could not be given its truth: {error.Message.Split('\n')[0]}", rows.Count);
        }

        var input = truth.With(new ResultFrame(rows).Value());
        var resampling = new Resampling(rows.Count > 1 ? _code.Resamples : 0, scenario.Seed("resamples"), wanted);
        var output = _script.Run(scenario.ForScripts, input, resampling, scenario.Seed("draws"), cancellation);
        return OwnSummary.Of(output, input);
    }

    public void Dispose() => _session.Dispose();

    private void Fill(TruthTable truth, SummaryScenario scenario, IReadOnlyList<ResultRow> rows, CancellationToken cancellation)
    {
        foreach (var (row, fit) in rows.Index())
        {
            truth.Add(row, fit);
        }

        _unscored?.AddTo(truth, scenario, rows, cancellation);
    }
}
