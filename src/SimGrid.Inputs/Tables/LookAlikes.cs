using SimGrid.Inputs.Messages;

namespace SimGrid.Inputs.Tables;

/// <summary>Finds labels that are probably one label typed in two ways.</summary>
public static class LookAlikes
{
    private const int MostWarnings = 3;

    public static void Warn(string column, IEnumerable<string> labels, Place place, Action<Problem> warn)
    {
        var spellings = labels.GroupBy(label => label.TrimEnd('.', ',').ToUpperInvariant());
        foreach (var alike in spellings.Where(same => same.Count() > 1).Take(MostWarnings))
        {
            warn(new Problem(
                place, $"{Wording.Quote(column)} has values that look alike but are kept apart: {Wording.List(alike)}"));
        }
    }
}
