using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using SimGrid.Core;

namespace SimGrid.Studies.Fitting;

/// <summary>Compares two runs of one fit bit for bit, but for what a script has measured of the machine.</summary>
internal static partial class FitComparison
{
    /// <summary>What differs first; null if nothing does, or if a timeout leaves that open.</summary>
    public static string? Difference(FitRecord one, FitRecord other)
    {
        if (one.Status == FitStatus.Timeout || other.Status == FitStatus.Timeout)
        {
            return null;
        }

        if (one.Status != other.Status)
        {
            return "whether it fails";
        }

        var ours = Steady(one);
        var theirs = Steady(other);
        if (!ours.Select(IdOf).SequenceEqual(theirs.Select(IdOf)))
        {
            return "which targets it has";
        }

        var differing = ours.Zip(theirs).Where(pair => !Same(pair.First, pair.Second));
        return differing.Select(pair => $"'{pair.First.Name}'").FirstOrDefault();

        static (string Name, string? Method) IdOf(ScoredTarget target) => (target.Name, target.Method);
    }

    private static List<ScoredTarget> Steady(FitRecord record) =>
    [
        .. record.Targets.Where(target => !OfMachine().IsMatch(target.Name))
            .Where(target => target.Estimates?.Elements?.Any(OfMachine().IsMatch) != true),
    ];

    private static bool Same(ScoredTarget one, ScoredTarget other)
    {
        var ours = one.Metrics.Where(metric => !OfMachine().IsMatch(metric.Name));
        var theirs = other.Metrics.Where(metric => !OfMachine().IsMatch(metric.Name));
        return ours.SequenceEqual(theirs) && Same(one.Estimates, other.Estimates);
    }

    private static bool Same(Target? one, Target? other) =>
        one?.Label == other?.Label
        && Same(one?.Values, other?.Values)
        && Same(one?.Se, other?.Se)
        && Same(one?.Lower, other?.Lower)
        && Same(one?.Upper, other?.Upper)
        && Same(one?.PValue, other?.PValue);

    private static bool Same(double[]? one, double[]? other) =>
        MemoryMarshal.AsBytes(one.AsSpan()).SequenceEqual(MemoryMarshal.AsBytes(other.AsSpan()));

    [GeneratedRegex(
        "elapsed|runtime|walltime|(?<![a-z])(times?|timing|secs?|seconds|ms|minutes|duration|cpu|memory|mb)(?![a-z])",
        RegexOptions.IgnoreCase)]
    private static partial Regex OfMachine();
}
