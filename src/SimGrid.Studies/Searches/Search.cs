using SimGrid.Inputs.Documents;
using SimGrid.Studies.Planning;

namespace SimGrid.Studies.Searches;

/// <summary>A way to look through the values of some parameters.</summary>
/// <param name="Dimensions">In order of name, as the values of a candidate are.</param>
internal abstract record Search(IReadOnlyList<Dimension> Dimensions)
{
    public abstract double MostCandidates { get; }

    /// <summary>Candidates that are known before the study runs: all of a grid, or else the lowest and the highest.</summary>
    public virtual IEnumerable<double[]> Known =>
        [[.. Dimensions.Select(each => each.Known[0])], [.. Dimensions.Select(each => each.Known[^1])]];

    /// <param name="stream">What its draws come from.</param>
    public abstract ITuner Start(Key stream);

    /// <summary>In canonical form.</summary>
    public abstract string Describe(Dimension dimension);

    public abstract string InWords();

    /// <inheritdoc cref="Dimension.EdgeAt"/>
    public virtual int EdgeAt(Dimension dimension, double value) => dimension.EdgeAt(value);

    protected static string Join(params IEnumerable<double> values) => string.Join(' ', values.Select(Scalars.Canonical));
}

internal sealed record GridSearch(IReadOnlyList<Dimension> Dimensions) : Search(Dimensions)
{
    public override double MostCandidates => Dimensions.Aggregate(1.0, (size, each) => size * each.Known.Length);

    public override IEnumerable<double[]> Known => Dimensions.Aggregate(
        (IEnumerable<double[]>)[[]], (heads, each) =>
            heads.SelectMany(head => each.Known.Select(value => (double[])[.. head, value])));

    public override ITuner Start(Key stream) => new GridTuner([.. Known]);

    public override string Describe(Dimension dimension) => $"grid {dimension.Text}";

    public override string InWords() => $"a grid of {MostCandidates}";
}

internal sealed record RandomSearch(IReadOnlyList<Dimension> Dimensions, int Count) : Search(Dimensions)
{
    // There may be fewer distinct candidates than were asked for.
    private const int DrawsPerCandidate = 50;

    public override double MostCandidates => Count;

    /// <summary>A longer search begins with the candidates of a shorter one, and so finds their folds.</summary>
    public override ITuner Start(Key stream)
    {
        var random = stream.Stream();
        var draws = Enumerable.Range(0, Count * DrawsPerCandidate)
            .Select(_ => Dimensions.Select(each => each.ValueAt(random.Uniform())).ToArray());
        return new GridTuner([.. draws.DistinctBy(values => Join(values)).Take(Count)]);
    }

    public override string Describe(Dimension dimension) => $"random {dimension.Text}, {Count} candidates";

    public override string InWords() => $"{Count} random candidates";
}

/// <param name="Batch">How many candidates it proposes at once.</param>
/// <param name="Tolerance">It stops when the expected improvement is below this share of the best loss.</param>
internal sealed record EgoSearch(IReadOnlyList<Dimension> Dimensions, int MaxEvaluations, int Batch, double Tolerance)
    : Search(Dimensions)
{
    /// <summary>Raise it when <see cref="EgoTuner"/> would choose differently from the same scores.</summary>
    private const int Version = 1;

    public override double MostCandidates => MaxEvaluations;

    public override ITuner Start(Key stream) => new EgoTuner(this, stream);

    public override string Describe(Dimension dimension) =>
        $"ego {Version} {dimension.Text}, rules {Join(Tolerance, MaxEvaluations, Batch)}";

    public override string InWords() => $"ego with up to {MaxEvaluations} candidates";
}

/// <param name="Dimensions">Its one range, as wide as it may become.</param>
internal sealed record WideningSearch(IReadOnlyList<Dimension> Dimensions, WideningSettings Settings) : Search(Dimensions)
{
    public override double MostCandidates => Settings.MaxEvaluations;

    public override IEnumerable<double[]> Known => [[Settings.Lower], [Settings.Uppers[0]]];

    public override ITuner Start(Key stream) => new WideningTuner(Settings);

    public override string Describe(Dimension dimension) =>
        $"ego from {Join(Settings.Lower)} to {Join(Settings.Uppers)}, "
        + $"rules {Join(Settings.Rise, Settings.Tolerance, Settings.MaxEvaluations)}";

    public override string InWords() => $"ego with up to {Settings.MaxEvaluations} candidates, in a range that may widen";

    /// <summary>Its tuner says itself when the range could not widen enough.</summary>
    public override int EdgeAt(Dimension dimension, double value) => value == Settings.Lower ? -1 : 0;
}
