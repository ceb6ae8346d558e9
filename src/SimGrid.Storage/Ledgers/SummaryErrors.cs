using System.Globalization;
using SimGrid.Studies.Fitting;
using SimGrid.Studies.Planning;

namespace SimGrid.Storage.Ledgers;

/// <summary>
/// The Monte Carlo SE of a script's measure at each look of a stopping rule, as notes of the cells. With them a reader finds a
/// scenario's size without an interpreter.
/// </summary>
public sealed class SummaryErrors(StudyLayout layout, ILedgerFits ledger)
{
    /// <summary>The text for a method that does not give the measure, and is not waited for.</summary>
    internal const string NotGiven = "none";

    private StoppingRule Rule => layout.Until!;

    /// <summary>Whether no method gave the measure at the first look of the first scenario.</summary>
    public bool IsNeverGiven() => layout.Cells(0).All(cell => Stored(cell, NameOf(cell, Rule.Min)) is [NotGiven]);

    /// <summary>Whether every method is precise enough at a look; null if an error that would tell is lacking.</summary>
    /// <param name="estimator">Gives those that are lacking; null for a reader.</param>
    internal bool? IsMet(int scenario, int replications, SummaryErrorEstimator? estimator)
    {
        var lacking = new List<(Cell Cell, string Name)>();
        foreach (var cell in layout.Cells(scenario).Distinct())
        {
            var name = NameOf(cell, replications);
            var texts = Stored(cell, name);
            if (texts.Exists(text => !IsPrecise(text, replications)))
            {
                return false;
            }

            if (texts.Count == 0)
            {
                lacking.Add((cell, name));
            }
        }

        foreach (var (cell, name) in lacking)
        {
            if (estimator?.Estimate(scenario, cell, replications, name) is not { } text)
            {
                return null;
            }

            if (!IsPrecise(text, replications))
            {
                return false;
            }
        }

        return true;
    }

    // A fit that failed or was set aside may yet succeed, and the look then needs another error. A success stays as long as
    // the notes do.
    private string NameOf(Cell cell, int replications) =>
        $"{Key.Of($"{Rule.Script}", Rule.Metric)} {replications} {replications - ledger.Count(cell, replications).Ok}";

    // There may be several, from machines with other versions.
    private List<string> Stored(Cell cell, string name) =>
        [.. ledger.Notes(cell).Where(note => note.Kind == NoteKind.SummaryError && note.Name == name).Select(note => note.Text)];

    private bool IsPrecise(string text, int replications) =>
        text == NotGiven || Rule.IsMetBy(double.Parse(text, CultureInfo.InvariantCulture), replications);
}
