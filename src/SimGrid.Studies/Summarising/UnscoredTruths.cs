using System.Text;
using System.Text.RegularExpressions;
using SimGrid.Core;
using SimGrid.Scripts;
using SimGrid.Scripts.Interpreters;

namespace SimGrid.Studies.Summarising;

/// <summary>
/// Fits keep only the truths that scored them. Any other is had by generating the replications again, which may be slow, and so
/// is done only for a truth whose name is in the summary's code.
/// </summary>
internal sealed class UnscoredTruths(SummarisedStudy study, SummaryCode code, ScriptSession session)
{
    private readonly string _text = string.Join(
        '\n', code.Files.Where(file => Language.Of(file.Name) is not null).Select(file => Encoding.UTF8.GetString(file.Content)));

    private readonly Dictionary<int, List<Target>> _byReplication = [];
    private UInt128? _scenario;

    /// <exception cref="FitException">The generator failed.</exception>
    public void AddTo(TruthTable table, SummaryScenario scenario, IReadOnlyList<ResultRow> rows, CancellationToken cancellation)
    {
        if (_scenario != scenario.ForScripts.Key)
        {
            _scenario = scenario.ForScripts.Key;
            _byReplication.Clear();
        }

        var lacking = Named(rows[0]).Select(truth => truth.Name).Where(name => !table.Has(name)).ToHashSet();
        if (lacking.Count == 0)
        {
            return;
        }

        foreach (var (row, fit) in rows.Index())
        {
            foreach (var truth in Named(fit).Where(truth => lacking.Contains(truth.Name)))
            {
                table.Add(row, truth);
            }
        }

        List<Target> Named(ResultRow fit)
        {
            if (!_byReplication.TryGetValue(fit.Replication, out var truths))
            {
                truths = [.. study.Truth(scenario, fit.Replication, session, cancellation).Where(IsNamed)];
                _byReplication[fit.Replication] = truths;
            }

            return truths;
        }
    }

    private bool IsNamed(Target truth) => Regex.IsMatch(_text, $@"(?<![^\W_]){Regex.Escape(truth.Name)}(?![^\W_])");
}
