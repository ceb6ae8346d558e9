using System.Text.RegularExpressions;
using SimGrid.Core;

namespace SimGrid.Studies.Fitting;

/// <summary>Compares two runs of one fit, but for what a script has measured of the machine.</summary>
public sealed partial class FitComparison
{
    private readonly double _relative;
    private readonly double _absolute;

    private FitComparison(double relative, double absolute)
    {
        _relative = relative;
        _absolute = absolute;
    }

    public static FitComparison Exact { get; } = new(0, 0);

    /// <summary>Allows for sums in another order, and for what an optimiser makes of those, as the packages do.</summary>
    public static FitComparison WithinRounding { get; } = new(relative: 1e-5, absolute: 1e-10);

    /// <summary>What differs first; null if nothing does, or if a timeout leaves that open.</summary>
    public string? Difference(FitRecord one, FitRecord other) => Differences(one, other).FirstOrDefault();

    /// <summary>The same, but leaves out whatever also differs between two fresh runs, such as a timing by any name.</summary>
    public string? LastingDifference(FitRecord stored, FitRecord fresh, Func<FitRecord> again) =>
        Differences(stored, fresh) is [_, ..] found ? found.Except(Exact.Differences(fresh, again())).FirstOrDefault() : null;

    private List<string> Differences(FitRecord one, FitRecord other)
    {
        if (one.Status == FitStatus.Timeout || other.Status == FitStatus.Timeout)
        {
            return [];
        }

        if (one.Status != other.Status)
        {
            return ["whether it fails"];
        }

        var ours = Steady(one);
        var theirs = Steady(other);
        if (!ours.Select(IdOf).SequenceEqual(theirs.Select(IdOf)))
        {
            return ["which targets it has"];
        }

        var differing = ours.Zip(theirs).Where(pair => !Same(pair.First, pair.Second))
            .Where(pair => !(MayBeTiming(pair.First, one) && MayBeTiming(pair.Second, other)) || AreWhole(pair));
        return [.. differing.Select(pair => $"'{pair.First.Name}'")];

        static bool AreWhole((ScoredTarget First, ScoredTarget Second) pair) =>
            double.IsInteger(pair.First.Estimates!.Values[0]) && double.IsInteger(pair.Second.Estimates!.Values[0]);

        static (string Name, string? Method) IdOf(ScoredTarget target) => (target.Name, target.Method);
    }

    // R's clock counts milliseconds, so two timings of a quick fit are often equal by chance.
    private static bool MayBeTiming(ScoredTarget target, FitRecord fit) =>
        target is { Truth: null, Estimates.Values: [var value and >= 0] }
        && value <= fit.Seconds + 0.002 && Math.Abs(value - Math.Round(value, 3)) < 1e-9;

    private static List<ScoredTarget> Steady(FitRecord record) => [.. record.Targets.Where(target => !IsOfMachine(target))];

    // A coefficient may be called 'time' too, but then it has a truth or an SE.
    private static bool IsOfMachine(ScoredTarget target) => target is { Truth: null, Estimates: null or { Se: null } }
        && (target.Estimates?.Elements ?? []).Append(target.Name).Any(OfMachine().IsMatch);

    // Metrics follow from the estimates and the truth, where those are kept.
    private bool Same(ScoredTarget one, ScoredTarget other) => one.Estimates is null || other.Estimates is null
        ? Same(Metrics(one), Metrics(other))
        : Same(one.Estimates, other.Estimates) && Same(one.Truth, other.Truth);

    private static double[] Metrics(ScoredTarget target) =>
        [.. target.Metrics.Where(metric => !OfMachine().IsMatch(metric.Name)).Select(metric => metric.Value ?? double.NaN)];

    private bool Same(Target one, Target other) =>
        one.Label == other.Label
        && Same(one.Values, other.Values)
        && Same(one.Se, other.Se)
        && Same(one.Lower, other.Lower)
        && Same(one.Upper, other.Upper)
        && Same(one.PValue, other.PValue);

    private bool Same(double[]? one, double[]? other) =>
        one?.Length == other?.Length && (one ?? []).Zip(other ?? [], Same).All(same => same);

    private bool Same(double one, double other) =>
        one.Equals(other) || Math.Abs(one - other) <= _absolute + (_relative * Math.Min(Math.Abs(one), Math.Abs(other)));

    [GeneratedRegex(
        "elapsed|runtime|walltime|"
        + "(?<![a-z])(times?|timing|secs?|seconds|ms|minutes|duration|cpu|memory|mb|pid|host|hostname|threads)(?![a-z])",
        RegexOptions.IgnoreCase)]
    private static partial Regex OfMachine();
}
