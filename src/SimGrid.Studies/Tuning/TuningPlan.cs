using SimGrid.Core;
using SimGrid.Inputs.Documents;
using SimGrid.Inputs.Messages;
using SimGrid.Studies.Parameters;

namespace SimGrid.Studies.Tuning;

/// <summary>How a method chooses some of its parameters afresh for each data set.</summary>
/// <param name="Parameters">In order of name, as the values of a candidate are.</param>
/// <param name="Candidates">All of a grid; for EGO, the two ends that it starts from.</param>
/// <param name="Figure">What scores a candidate; null for cross-validation.</param>
/// <param name="With">Settings that hold only in the tuning fits.</param>
internal sealed record TuningPlan(
    IReadOnlyList<Parameter> Parameters,
    IReadOnlyList<double[]> Candidates,
    EgoSettings? Ego,
    FigureDescription? Figure,
    int Folds,
    int Repeats,
    IReadOnlyList<Setting> With,
    Place Place)
{
    /// <summary>Raise it when a tuner would choose differently from the same scores.</summary>
    private const int Version = 1;

    /// <summary>Those of a script that are tuned over any floats, and so are floats even where a value is whole.</summary>
    public IReadOnlyList<Parameter> Floats { get; init; } = [];

    public int MostFits => (Ego?.MaxEvaluations ?? Candidates.Count) * Folds * Repeats;

    public ITuner Start() => Ego is null ? new GridTuner(Candidates) : new EgoTuner(Ego);

    public IEnumerable<Setting> Settings(double[] values) => Parameters.Zip(
        values, (parameter, value) => parameter.Read(new ScalarNode(Place, BareWords.Spell(value, Floats.Contains(parameter)))));

    /// <summary>Those of all its candidates and of its tuning fits.</summary>
    public IEnumerable<Setting> AllSettings() => Candidates.SelectMany(Settings).Concat(With);

    /// <summary>Reports the chosen values among a fit's figures.</summary>
    public FitResult WithChoice(FitResult result, double[] values)
    {
        var chosen = Parameters.Zip(values, (parameter, value) => new Metric(parameter.Name, value));
        return result with { Figures = [.. chosen.UnionBy(result.Figures, figure => figure.Name)] };
    }

    /// <summary>All that decides the choice, in canonical form. It enters the method's key.</summary>
    public IEnumerable<KeyValuePair<string, string>> Describe()
    {
        List<(string Name, string Text)> parts =
        [
            ("version", $"{Version}"),
            ("score", Figure?.Name ?? $"cv of {Repeats} x {Folds} folds"),
            .. With.Select(setting => ($"with {setting.Parameter.Name}", setting.Text ?? "null")),
            .. Parameters.Select((parameter, index) => (parameter.Name, Search(index))),
        ];
        return parts.Select(part => KeyValuePair.Create($"tuning {part.Name}", part.Text));
    }

    private static string Join(IEnumerable<double> values) => string.Join(' ', values.Select(Scalars.Canonical));

    private string Search(int parameter) => Ego is null
        ? $"grid {Join(Candidates.Select(values => values[parameter]).Distinct())}"
        : $"ego from {Join([Ego.Lower])} to {Join(Ego.Uppers)}, rules {Join([Ego.Rise, Ego.Tolerance, Ego.MaxEvaluations])}";
}
