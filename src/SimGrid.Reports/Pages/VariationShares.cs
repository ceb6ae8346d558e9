using System.Globalization;
using SimGrid.Reports.Figures;
using SimGrid.Reports.Tables;
using SimGrid.Studies.Planning;

namespace SimGrid.Reports.Pages;

/// <summary>
/// The share of a measure's variation over scenarios and methods that each factor explains, and each pair beyond its two. These
/// are sequential sums of squares, so they add up to no more than the whole even in a grid with holes.
/// </summary>
internal static class VariationShares
{
    private const int LeastValues = 20;
    private const int MostPairs = 10;
    private const int MostSweeps = 50;
    private const double Settled = 1e-7;

    private const string Note =
        "The share of each measure's variation over all scenarios and methods. A pair's is what it adds to its two factors. "
        + "Where the grid is not a full cross, a factor has only what those before it in the study left.";

    /// <summary>A column for each measure. Null where the grid is small enough to read whole.</summary>
    public static WideTable? Of(StudyLayout layout, IEnumerable<Trend> trends)
    {
        var varying = trends.Where(trend => trend.Values.Count >= LeastValues && trend.VariedFactors().Count > 1)
            .Where(trend => trend.Values.Exists(each => each.Value != trend.Values[0].Value))
            .ToList();
        if (varying.Count == 0)
        {
            return null;
        }

        var terms = TermsOf(layout);
        var shares = varying.ConvertAll(trend => Shares(trend.Values, terms));
        var places = Enumerable.Range(0, terms.Count).OrderByDescending(term => shares.Max(own => own[term])).ToList();
        List<int> shown =
        [
            .. places.Where(term => !terms[term].IsPair),
            .. places.Where(term => terms[term].IsPair).Take(MostPairs),
        ];
        List<string[]> rows =
        [
            .. shown.Select(term => Row(terms[term].Name, shares.Select(own => own[term]))),
            Row("all the rest", shares.Select(own => 1 - shown.Sum(term => own[term]))),
            Row("expected of Monte Carlo error alone", varying.Select(trend => Noise(trend.Values))),
        ];
        var headings = varying.Select(trend => trend.Quantity.Element is { } name ? $"{name}: {trend.Metric}" : trend.Metric);
        return WideTable.Of(["explained by", .. headings], rows, labels: 1) with { Note = Note };
    }

    private static string[] Row(string name, IEnumerable<double> shares) => [name, .. shares.Select(Percent)];

    private static string Percent(double share) =>
        double.IsNaN(share) ? WideTable.Missing : Math.Clamp(share, 0, 1).ToString("0.0%", CultureInfo.InvariantCulture);

    private static List<Term> TermsOf(StudyLayout layout)
    {
        var factors = layout.Factors.Index().Where(factor => factor.Item.Levels.Count > 1);
        var single = factors.Select(factor => new Term(factor.Item.Name, each => each.Levels[factor.Index])).ToList();
        if (layout.Methods.Count > 1)
        {
            single.Add(new Term("method", each => each.Method));
        }

        var pairs = single.SelectMany((first, place) => single.Skip(place + 1).Select(first.And));
        return [.. single, .. pairs];
    }

    private static double[] Residuals(List<GridValue> values)
    {
        var mean = values.Average(each => each.Value);
        return [.. values.Select(each => each.Value - mean)];
    }

    private static double Noise(List<GridValue> values)
    {
        var expected = (values.Count - 1) * values.Average(each => each.Mcse * each.Mcse);
        return expected / Residuals(values).Sum(each => each * each);
    }

    // Least squares by backfitting. In a full cross the terms are orthogonal, and the first sweep changes nothing.
    private static double[] Shares(List<GridValue> values, List<Term> terms)
    {
        var residuals = Residuals(values);
        var total = residuals.Sum(each => each * each);
        var fitted = new List<Grouping>();
        var shares = new double[terms.Count];
        foreach (var (place, term) in terms.Index())
        {
            fitted.Add(new Grouping(values.Select(term.Level)));
            var gain = fitted[^1].TakeMeansFrom(residuals);
            var explained = gain;
            for (var sweep = 0; sweep < MostSweeps && gain > Settled * total; sweep++)
            {
                gain = fitted.Sum(grouping => grouping.TakeMeansFrom(residuals));
                explained += gain;
            }

            shares[place] = explained / total;
        }

        return shares;
    }

    /// <summary>A factor, or a pair of them.</summary>
    private sealed record Term(string Name, Func<GridValue, long> Level, bool IsPair = false)
    {
        public Term And(Term other) =>
            new($"{Name} × {other.Name}", each => (Level(each) << 32) + other.Level(each), IsPair: true);
    }

    /// <summary>The values that share each level of a term.</summary>
    private sealed class Grouping
    {
        private readonly int[] _groups;
        private readonly int[] _sizes;

        public Grouping(IEnumerable<long> levels)
        {
            var numbers = new Dictionary<long, int>();
            _groups = [.. levels.Select(level => numbers.TryAdd(level, numbers.Count) ? numbers.Count - 1 : numbers[level])];
            _sizes = new int[numbers.Count];
            Array.ForEach(_groups, group => _sizes[group]++);
        }

        /// <summary>Returns the sum of squares that it took.</summary>
        public double TakeMeansFrom(double[] residuals)
        {
            var means = new double[_sizes.Length];
            for (var i = 0; i < residuals.Length; i++)
            {
                means[_groups[i]] += residuals[i] / _sizes[_groups[i]];
            }

            for (var i = 0; i < residuals.Length; i++)
            {
                residuals[i] -= means[_groups[i]];
            }

            return means.Zip(_sizes, (mean, size) => size * mean * mean).Sum();
        }
    }
}
