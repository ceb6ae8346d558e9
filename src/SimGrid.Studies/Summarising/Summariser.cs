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
        : this(code, study.Scripts) => _unscored = new UnscoredTruths(study, new CodeWords(code), _session);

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

    /// <summary>Whether the rows that it is given must hold their saved objects.</summary>
    public bool TakesSaved => _script.TakesSaved;

    /// <param name="wanted">The measures that need an error; if empty, all.</param>
    public OwnSummary Of(
        SummaryScenario scenario, IReadOnlyList<ResultRow> rows, IReadOnlyList<string> wanted, CancellationToken cancellation)
    {
        if (rows.Count == 0)
        {
            return OwnSummary.OfNoRows;
        }

        var truth = new TruthTable(rows.Count);
        var troubles = _script.TakesTruth ? Fill(truth, scenario, rows, cancellation) : [];
        var input = truth.With(new ResultFrame(rows).Value());
        if (TakesSaved)
        {
            input = input with { Saved = [.. rows.Select(row => row.Record.Saved)] };
        }

        var resampling = new Resampling(rows.Count > 1 ? _code.Resamples : 0, scenario.Seed("resamples"), wanted);
        var output = _script.Run(scenario.ForScripts, input, resampling, scenario.Seed("draws"), cancellation);
        var summary = OwnSummary.Of(output, input);
        return summary with
        {
            Troubles = [.. troubles, .. UnknownTruths(input), .. summary.Troubles],
            IsSettled = output is { Error: null, ReadsOutside: false },
        };
    }

    public void Dispose() => _session.Dispose();

    // Returns any trouble in finding the truths.
    private string[] Fill(
        TruthTable truth, SummaryScenario scenario, IReadOnlyList<ResultRow> rows, CancellationToken cancellation)
    {
        foreach (var (row, fit) in rows.Index())
        {
            truth.Add(row, fit);
        }

        try
        {
            _unscored?.AddTo(truth, scenario, rows, cancellation);
            return [];
        }
        catch (FitException error)
        {
            return [$"has only the truths that are stored with the fits: {error.Message.Split('\n')[0]}"];
        }
    }

    private IEnumerable<string> UnknownTruths(SummaryInput input)
    {
        List<string> given = [.. input.ConstantTruth.Names!, .. input.VaryingTruth.Names!, .. input.VaryingVectors.Names!];
        var unknown = _script.TakesTruth ? _script.TruthsRead.Except(given) : [];
        return unknown.Select(name => $"reads an {Wording.Unknown("truth", name, given)}");
    }
}
