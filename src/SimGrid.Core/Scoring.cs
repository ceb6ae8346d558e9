using System.Globalization;
using static SimGrid.Core.MetricNames;

namespace SimGrid.Core;

/// <summary>Compares a target with its truth: the one place where any model's metrics are computed.</summary>
public static class Scoring
{
    /// <summary>A p-value below this rejects.</summary>
    public const double Alpha = 0.05;

    /// <summary>The true value of each of the target's elements, matched by name; null if there is no such truth.</summary>
    /// <exception cref="FitException">The truth is of another kind or lacks an element.</exception>
    public static double[]? TruthOf(Target target, IReadOnlyList<Target> truths)
    {
        for (var i = 0; i < truths.Count; i++)
        {
            if (truths[i].Name == target.TruthName)
            {
                return Align(OfEstimand(truths[i], target), target);
            }
        }

        return null;
    }

    /// <summary>The part of a vector that a truth which <see cref="Target.Scores"/> it has elements for.</summary>
    /// <exception cref="FitException">The target is no vector, or lacks an element.</exception>
    public static Target PartOf(Target target, Target truth)
    {
        // Aligning the target's own positions with the truth tells where each of the truth's elements lies.
        var positions = Target.Vector(target.Name, target.Elements ?? [], [.. target.Values.Select((_, i) => (double)i)]);
        var places = Align(positions, truth);
        return Target.Vector(truth.Name, truth.Elements!, Pick(target.Values)!) with
        {
            Lower = truth.IgnoresIntervals ? null : Pick(target.Lower),
            Upper = truth.IgnoresIntervals ? null : Pick(target.Upper),
        };

        double[]? Pick(double[]? values) => values is null ? null : Array.ConvertAll(places, place => values[(int)place]);
    }

    /// <summary>
    /// The target's metrics. Without a truth, only those that need none. NaN is missing: each metric is over the elements that
    /// have what it needs, and is left out if none has.
    /// </summary>
    public static IReadOnlyList<Metric> Score(Target target, double[]? truth)
    {
        var metrics = new List<Metric>(8);
        switch (target.Kind)
        {
            case TargetKind.Numbers:
                AddErrors(metrics, target.Values, truth);
                AddIntervals(metrics, target.Lower, target.Upper, truth);
                break;
            case TargetKind.Partition:
                AddAgreement(metrics, target.Values, truth);
                metrics.Add(new(Clusters, target.Values.Distinct().Count()));
                break;
            case TargetKind.Selection:
                AddRetrieval(metrics, target.Values, truth);
                break;
        }

        AddRejection(metrics, target.PValue);
        return metrics;
    }

    private static Target OfEstimand(Target truth, Target target) =>
        truth is { AtQuantiles: { } atQuantiles, Elements: { } elements } && target.Quantiles is { } levels
            ? Target.Vector(truth.Name, elements, atQuantiles(levels))
            : truth;

    private static double[] Align(Target truth, Target target)
    {
        // R cannot tell a scalar from a vector of one.
        var areSingle = truth.Values.Length == 1 && target.Values.Length == 1;
        if (truth.Kind != target.Kind || ((truth.Elements is null) != (target.Elements is null) && !areSingle))
        {
            throw new FitException($"target '{target.Name}' is {Shape(target)} but its truth is {Shape(truth)}");
        }

        if (target.Elements is not { } wanted || truth.Elements is not { } known || ReferenceEquals(wanted, known))
        {
            return truth.Values;
        }

        // Elements without names of their own go by position.
        if (wanted is NumberedLabels || (known is NumberedLabels && wanted.Except(known).Any())
            || (CountsFromZero(wanted) && !known.All(IsWhole)) || (CountsFromZero(known) && !wanted.All(IsWhole)))
        {
            if (wanted.Count != known.Count)
            {
                throw new FitException($"target '{target.Name}' has {wanted.Count} elements but its truth has {known.Count}");
            }

            return truth.Values;
        }

        var values = known.Zip(truth.Values).ToDictionary(StringComparer.Ordinal);
        var aligned = new double[wanted.Count];
        for (var i = 0; i < aligned.Length; i++)
        {
            if (!values.TryGetValue(wanted[i], out var value))
            {
                throw new FitException($"target '{target.Name}' has an element '{wanted[i]}' that its truth lacks");
            }

            aligned[i] = value;
        }

        return aligned;
    }

    // As the index of a pandas Series does unless it was given one. Beside words, such numbers are only positions.
    private static bool CountsFromZero(IReadOnlyList<string> names) =>
        names.Index().All(name => name.Item == name.Index.ToString(CultureInfo.InvariantCulture));

    private static bool IsWhole(string name) => long.TryParse(name, CultureInfo.InvariantCulture, out _);

    private static string Shape(Target target) => target.Kind switch
    {
        TargetKind.Partition => "a partition",
        TargetKind.Selection => "a selection",
        TargetKind.Category => "text",
        _ => target.Elements is null ? "a scalar" : "a vector",
    };

    private static void AddErrors(List<Metric> metrics, double[] estimate, double[]? truth)
    {
        if (truth is null)
        {
            return;
        }

        (estimate, truth) = CompletePairs(estimate, truth);
        var count = estimate.Length;
        if (count == 0)
        {
            return;
        }

        var distances = new double[count];
        var sum = 0.0;
        var squares = 0.0;
        var absolute = 0.0;
        for (var i = 0; i < count; i++)
        {
            var error = estimate[i] - truth[i];
            sum += error;
            squares += error * error;
            distances[i] = Math.Abs(error);
            absolute += distances[i];
        }

        // A second pass: squares minus the squared mean cancels when the bias dwarfs the spread.
        var spread = 0.0;
        for (var i = 0; i < count; i++)
        {
            var deviation = estimate[i] - truth[i] - (sum / count);
            spread += deviation * deviation;
        }

        Array.Sort(distances);
        metrics.Add(new(Mse, squares / count));
        metrics.Add(new(Rmse, Math.Sqrt(squares / count)));
        metrics.Add(new(Mad, absolute / count));
        metrics.Add(new(MedianAd, (distances[(count - 1) / 2] + distances[count / 2]) / 2));
        metrics.Add(new(Bias, sum / count));
        metrics.Add(new(ErrorSd, count > 1 ? Math.Sqrt(spread / (count - 1)) : null));
    }

    private static void AddIntervals(List<Metric> metrics, double[]? lower, double[]? upper, double[]? truth)
    {
        if (lower is null || upper is null)
        {
            return;
        }

        var judged = 0;
        var covered = 0.0;
        var bounded = 0;
        var width = 0.0;
        for (var i = 0; i < lower.Length; i++)
        {
            if (double.IsNaN(lower[i]) || double.IsNaN(upper[i]))
            {
                continue;
            }

            if (double.IsFinite(lower[i]) && double.IsFinite(upper[i]))
            {
                bounded++;
                width += upper[i] - lower[i];
            }

            if (truth is not null && !double.IsNaN(truth[i]))
            {
                judged++;
                covered += lower[i] <= truth[i] && truth[i] <= upper[i] ? 1 : 0;
            }
        }

        if (judged > 0)
        {
            metrics.Add(new(Coverage, covered / judged));
        }

        if (bounded > 0)
        {
            metrics.Add(new(Width, width / bounded));
        }
    }

    private static void AddRejection(List<Metric> metrics, double[]? pValues)
    {
        var tested = 0;
        var rejected = 0.0;
        foreach (var p in pValues.AsSpan())
        {
            tested += double.IsNaN(p) ? 0 : 1;
            rejected += p < Alpha ? 1 : 0;
        }

        if (tested > 0)
        {
            metrics.Add(new(Rejection, rejected / tested));
        }
    }

    private static (double[] Estimate, double[] Truth) CompletePairs(double[] estimate, double[] truth)
    {
        if (!estimate.Contains(double.NaN) && !truth.Contains(double.NaN))
        {
            return (estimate, truth);
        }

        return WithoutGaps(estimate, truth);

        static (double[], double[]) WithoutGaps(double[] first, double[] second)
        {
            int[] complete = [.. Enumerable.Range(0, first.Length).Where(i => !double.IsNaN(first[i] + second[i]))];
            return (Array.ConvertAll(complete, i => first[i]), Array.ConvertAll(complete, i => second[i]));
        }
    }

    // Rand (1971); Hubert and Arabie (1985).
    private static void AddAgreement(List<Metric> metrics, double[] estimate, double[]? truth)
    {
        if (truth is null)
        {
            return;
        }

        var all = Pairs(estimate.Length);
        var inBoth = PairsTogether(estimate.Zip(truth));
        var inEstimate = PairsTogether(estimate);
        var inTruth = PairsTogether(truth);
        if (all == 0)
        {
            metrics.AddRange([new(Rand, null), new(AdjustedRand, null)]);
            return;
        }

        // Equal partitions score 1; the formula is 0/0 when both are one cluster or both all singletons.
        var disagreements = inEstimate + inTruth - (2 * inBoth);
        var chance = inEstimate * inTruth / all;
        var most = (inEstimate + inTruth) / 2;
        metrics.Add(new(Rand, 1 - (disagreements / all)));
        metrics.Add(new(AdjustedRand, disagreements == 0 ? 1 : (inBoth - chance) / (most - chance)));
    }

    private static double PairsTogether<T>(IEnumerable<T> clusters)
        where T : notnull => clusters.CountBy(cluster => cluster).Sum(size => Pairs(size.Value));

    private static double Pairs(int count) => count * (count - 1.0) / 2;

    private static void AddRetrieval(List<Metric> metrics, double[] estimate, double[]? truth)
    {
        if (truth is null)
        {
            return;
        }

        (estimate, truth) = CompletePairs(estimate, truth);
        var selected = estimate.Sum();
        var relevant = truth.Sum();
        var hits = estimate.Zip(truth, (a, b) => a * b).Sum();
        metrics.Add(new(Precision, selected > 0 ? hits / selected : null));
        metrics.Add(new(Recall, relevant > 0 ? hits / relevant : null));
        metrics.Add(new(F1, selected + relevant > 0 ? 2 * hits / (selected + relevant) : null));
    }
}
