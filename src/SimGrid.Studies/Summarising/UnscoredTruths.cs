using SimGrid.Core;
using SimGrid.Scripts;

namespace SimGrid.Studies.Summarising;

/// <summary>
/// Fits keep only the truths that scored them. Any other is had by generating the replications again, which may be slow, and so
/// is done only for a truth whose name is in the summary's code.
/// </summary>
internal sealed class UnscoredTruths(SummarisedStudy study, CodeWords code, ScriptSession session)
{
    private readonly Dictionary<int, List<Target>> _byReplication = [];
    private UInt128? _scenario;

    /// <exception cref="FitException">The generator failed, or gives other truths now. The table is then as it was.</exception>
    public void AddTo(TruthTable table, SummaryScenario scenario, IReadOnlyList<ResultRow> rows, CancellationToken cancellation)
    {
        if (_scenario != scenario.ForScripts.Key)
        {
            _scenario = scenario.ForScripts.Key;
            _byReplication.Clear();
        }

        var lacking = Named(rows[0]).Where(truth => !table.Has(truth)).Select(truth => truth.Name).ToList();
        if (lacking.Count == 0)
        {
            return;
        }

        var generated = rows.Select(Named).ToList();
        lacking.ForEach(table.Remove);
        foreach (var (row, truths) in generated.Index())
        {
            foreach (var truth in truths.Where(truth => lacking.Contains(truth.Name)))
            {
                table.Add(row, truth);
            }
        }

        List<Target> Named(ResultRow fit)
        {
            if (!_byReplication.TryGetValue(fit.Replication, out var named))
            {
                var all = study.Truth(scenario, fit.Replication, session, cancellation);
                RequireSame(all, fit);
                named = [.. all.Where(truth => code.Has(truth.Name))];
                _byReplication[fit.Replication] = named;
            }

            return named;
        }
    }

    // Under other versions of its packages, a generator may draw other numbers.
    private static void RequireSame(IReadOnlyList<Target> truths, ResultRow fit)
    {
        foreach (var target in fit.Record.Targets)
        {
            var now = truths.FirstOrDefault(truth => truth.Name == target.Name && truth.Elements is null);
            if (target is { IsScalar: true, Truth: [var stored] } && now?.Values is [var value] && Differ(stored, value))
            {
                throw new FitException($"the generator now gives another '{target.Name}' than the fits were scored by");
            }
        }

        // Machines may differ in the last bits.
        static bool Differ(double stored, double value) => Math.Abs(stored - value) > 1e-9 * Math.Abs(stored);
    }
}
