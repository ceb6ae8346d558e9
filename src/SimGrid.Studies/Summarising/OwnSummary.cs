using SimGrid.Inputs.Messages;
using SimGrid.Scripts.Calling;

namespace SimGrid.Studies.Summarising;

/// <summary>The measures that a script gave of some replications.</summary>
/// <param name="Troubles">What went wrong, each as the rest of a sentence that begins with "summarise".</param>
public sealed record OwnSummary(IReadOnlyList<NamedNumber> Numbers, int Replications, IReadOnlyList<string> Troubles)
{
    public static OwnSummary OfNoRows { get; } = new([], 0, []);

    /// <summary>The call ended in an error, or some of what it returned was refused.</summary>
    public bool IsFaulty { get; init; }

    /// <summary>It follows from its script and its fits alone, and so need not be computed again.</summary>
    public bool IsSettled { get; init; }

    public NamedNumber? Find(string name) => Numbers.FirstOrDefault(number => number.Name == name);

    /// <summary>Keeps what can be a measure, and says what is wrong with the rest.</summary>
    internal static OwnSummary Of(SummaryOutput output, SummaryInput input)
    {
        var rows = input.Results.Items[0].Count;
        var columns = $"The results have the columns {Wording.List(input.Results.Names!)}";
        if (output.Error is { } error)
        {
            return Failed($"failed: {error.TrimEnd('.')}. {columns}", rows);
        }

        if (Refusal(output, input, rows) is { } refusal)
        {
            return Failed(refusal, rows);
        }

        var namesakes = output.Numbers.ToLookup(number => number.Name);
        var numbers = output.Numbers.Where(number => namesakes[number.Name].Count() == 1).ToList();
        List<string> troubles =
        [
            .. output.Faults.Select(fault => $"returned {fault}. It must return named numbers, one for each name"),
            .. namesakes.Where(same => same.Count() > 1).Select(same => $"returned {Wording.Quote(same.Key)} more than once"),
        ];
        var isFaulty = troubles.Count > 0;
        if (Names(numbers, number => !double.IsFinite(number.Value)) is { } missing)
        {
            troubles.Add($"returned NA, NaN or an infinite value for {missing}. {columns}");
        }

        if (Names(numbers, number => double.IsFinite(number.Value) && !number.Resampled.All(double.IsFinite)) is { } patchy)
        {
            var cause = output.ResampleError is { } first ? $" ({first})" : "";
            troubles.Add(
                $"gave no {patchy} in some resamples{cause}. The Monte Carlo SE is of the others, and is left out if they are "
                + "under 90%");
        }

        troubles.AddRange(output.Warnings.Select(warning => $"warned: {warning.TrimEnd('.')}"));
        return new OwnSummary(numbers, rows, troubles) { IsFaulty = isFaulty };
    }

    private static OwnSummary Failed(string trouble, int rows) => new([], rows, [trouble]) { IsFaulty = true };

    private static string? Names(List<NamedNumber> numbers, Predicate<NamedNumber> which) =>
        numbers.FindAll(which) is [_, ..] found ? Wording.List(found.Select(number => Wording.Quote(number.Name))) : null;

    // R makes bias1, bias2 and so on of c(bias = mean(estimates) - truths).
    private static string? Refusal(SummaryOutput output, SummaryInput input, int rows)
    {
        var names = output.Numbers.Select(number => number.Name).ToHashSet();
        var stems = names.Where(name => name.EndsWith('1')).Select(name => name[..^1]);
        if (input.VaryingTruth.Names is [var varying, ..] && stems.FirstOrDefault(IsByRow) is { } stem)
        {
            return $"returned a value of {Wording.Quote(stem)} for each replication. The truth {Wording.Quote(varying)} has one "
                + "for each row of the results, so take it from the estimates before taking their mean";
        }

        return output.Numbers.Count > ScriptSummarising.MostNumbers
            ? $"returned more than the limit of {Wording.Number(ScriptSummarising.MostNumbers)} numbers"
            : null;

        bool IsByRow(string stem) =>
            !names.Contains($"{stem}{rows + 1}") && Enumerable.Range(1, rows).All(row => names.Contains($"{stem}{row}"));
    }
}
