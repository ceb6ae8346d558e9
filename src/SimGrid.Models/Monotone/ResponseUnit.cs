using SimGrid.Core;

namespace SimGrid.Models.Monotone;

/// <summary>The unit of a fit's levels, in the data's units. The sampler and its priors know only the former.</summary>
internal readonly record struct ResponseUnit(double Size)
{
    // The range of the levels in the paper's simulations, which its ω and its hyperpriors suit.
    private const double StandardWidth = 2;

    /// <summary>The links of counts have no units.</summary>
    public static ResponseUnit Of(Observations rows, MonotoneParameters parameters)
    {
        if (parameters is not { Priors: Priors.Scaled, Family: ResponseFamily.Gaussian })
        {
            return new(1);
        }

        var observed = LevelRange.Observed(parameters.Family, rows);
        return new((observed.Width > 0 ? observed : LevelRange.Bounds(parameters, observed)).Width / StandardWidth);
    }

    /// <summary>What the user wrote in the data's units, in this one.</summary>
    public MonotoneParameters Standardise(MonotoneParameters parameters) => parameters with
    {
        Bounds = parameters.Bounds is [var low, var high] ? [low / Size, high / Size] : null,
        NoiseScale = parameters.NoiseScale / Size / Size,
        BaselineScale = parameters.BaselineScale / Size / Size,
        BaselineMean = parameters.BaselineMean / Size,
        BaselineSd = parameters.BaselineSd / Size,
        BaselineStart = parameters.BaselineStart / Size,
    };

    public LevelRange Standardise(LevelRange range) => new(range.Low / Size, range.High / Size);

    /// <summary>A target of levels, or of differences between them, in the data's units.</summary>
    public Target Restore(Target target) => Target.Vector(target.Name, target.Elements!, Restore(target.Values)) with
    {
        Plane = target.Plane,
        Se = target.Se is { } se ? Restore(se) : null,
        Lower = target.Lower is { } lower ? Restore(lower) : null,
        Upper = target.Upper is { } upper ? Restore(upper) : null,
    };

    public double[] Restore(IEnumerable<double> levels)
    {
        var size = Size;
        return [.. levels.Select(level => size * level)];
    }
}
