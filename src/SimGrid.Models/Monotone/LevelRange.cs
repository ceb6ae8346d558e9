using SimGrid.Core;

namespace SimGrid.Models.Monotone;

/// <summary>An interval on the link scale.</summary>
internal readonly record struct LevelRange(double Low, double High)
{
    // A count of none or of all says only that the level is far from the pooled one.
    private const double CensoredReach = 4;

    public double Width => High - Low;

    /// <summary>[δmin, δmax].</summary>
    public static LevelRange Bounds(MonotoneParameters parameters, LevelRange observed) => parameters switch
    {
        { Bounds: [var low, var high] } => new(low, high),
        { Baseline: RegionBaseline.Car } => new(0, observed.Width),
        _ => observed,
    };

    /// <summary>The levels that the rows suggest, each by itself. Null if none has any information.</summary>
    public static LevelRange? Of(ResponseFamily family, IReadOnlyList<double> responses, IReadOnlyList<double> sizes)
    {
        var rows = responses.Zip(sizes, (response, size) => (Response: response, Size: size)).Where(row => row.Size > 0).ToList();
        if (rows.Count == 0)
        {
            return null;
        }

        var levels = rows.ConvertAll(row => Link(family, row.Response, row.Size));
        var pooled = Link(family, responses.Sum(), sizes.Sum());
        var none = family != ResponseFamily.Gaussian && rows.Exists(row => row.Response == 0);
        var all = family == ResponseFamily.Binomial && rows.Exists(row => row.Response == row.Size);
        return new(
            none ? Math.Min(levels.Min(), pooled - CensoredReach) : levels.Min(),
            all ? Math.Max(levels.Max(), pooled + CensoredReach) : levels.Max());
    }

    public static LevelRange Observed(ResponseFamily family, Observations rows) =>
        Of(family, rows.Response, family.Sizes(rows)) ?? default;

    private static double Link(ResponseFamily family, double response, double size) => family switch
    {
        ResponseFamily.Binomial => Math.Log((response + 0.5) / (size - response + 0.5)),
        ResponseFamily.Poisson => Math.Log((response + 0.5) / size),
        _ => response / size,
    };
}
