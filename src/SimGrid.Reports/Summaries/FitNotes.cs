using SimGrid.Storage.Ledgers;
using SimGrid.Studies.Fitting;

namespace SimGrid.Reports.Summaries;

/// <summary>Counts the fits of a summary, and groups what they had to say.</summary>
/// <param name="methods">Their labels.</param>
public sealed class FitNotes(IReadOnlyList<string> methods)
{
    public Troubles Failures { get; } = new(methods);

    public Troubles Warnings { get; } = new(methods);

    /// <summary>What R told with <c>message()</c>.</summary>
    public Troubles Messages { get; } = new(methods);

    public long Failed => Failures.Fits;

    internal long Fits { get; private set; }

    public void Add(int scenario, int method, StoredFit fit)
    {
        Fits++;
        var place = new FitPlace(scenario, method, fit.Replication);
        if (fit.Record.Status != FitStatus.Ok)
        {
            Failures.Add(place, [fit.Record.Message ?? ""]);
        }

        Warnings.Add(place, fit.Record.Warnings);
        Messages.Add(place, fit.Record.Messages);
    }
}
